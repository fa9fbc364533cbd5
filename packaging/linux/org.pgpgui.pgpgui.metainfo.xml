<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.pgpgui.pgpgui</id>
  <name>pgpgui</name>
  <summary>Encrypt, sign and verify files, and manage OpenPGP keys</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <description>
    <p>
      A key manager with its own OpenPGP engine, so it needs no GnuPG. It opens thirty years of
      PGP files, writes safe modern ones, and shows why a signature is or is not trusted.
    </p>
  </description>
  <launchable type="desktop-id">org.pgpgui.pgpgui.desktop</launchable>
  <provides>
    <binary>pgpgui</binary>
    <binary>pgpgui-keys</binary>
    <binary>pgpgui-sop</binary>
    <binary>pgpgui-gpg</binary>
    <mediatype>application/pgp-encrypted</mediatype>
    <mediatype>application/pgp-keys</mediatype>
    <mediatype>application/pgp-signature</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
