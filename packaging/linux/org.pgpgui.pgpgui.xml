<?xml version="1.0" encoding="UTF-8"?>
<!-- Adds to the shared database's types, which know fewer names and no signed text. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/pgp-keys">
    <comment>OpenPGP keys</comment>
    <magic priority="60">
      <match type="string" offset="0" value="-----BEGIN PGP PUBLIC KEY BLOCK-----"/>
      <match type="string" offset="0" value="-----BEGIN PGP PRIVATE KEY BLOCK-----"/>
      <match type="string" offset="0" value="-----BEGIN PGP SECRET KEY BLOCK-----"/>
    </magic>
    <glob pattern="*.pkr"/>
    <glob pattern="*.skr"/>
    <glob pattern="*.asc" weight="10"/>
  </mime-type>
  <mime-type type="application/pgp-signature">
    <comment>OpenPGP signature</comment>
    <magic priority="60">
      <match type="string" offset="0" value="-----BEGIN PGP SIGNATURE-----"/>
      <match type="string" offset="0" value="-----BEGIN PGP SIGNED MESSAGE-----"/>
    </magic>
    <glob pattern="*.sig"/>
    <glob pattern="*.sign"/>
    <glob pattern="*.asc" weight="10"/>
  </mime-type>
  <mime-type type="application/pgp-encrypted">
    <comment>OpenPGP message</comment>
    <magic priority="60">
      <match type="string" offset="0" value="-----BEGIN PGP MESSAGE"/>
    </magic>
    <glob pattern="*.gpg"/>
    <glob pattern="*.pgp"/>
    <glob pattern="*.asc" weight="10"/>
  </mime-type>
</mime-info>
