"""An empty list says why it is empty."""

from tests.support.product import own_key


def test_groups_say_how_to_make_the_first(ui, context):
    ui.select(own_key(context))
    ui.action("groups")
    assert "no groups yet" in ui.text()
    ui.click("Close")
    ui.action("add-to-group")
    ui.fill("Name", "Board")
    ui.click("Save")
    ui.action("groups")
    assert "no groups yet" not in ui.text()


def test_the_inspector_says_that_an_own_key_needs_no_path(ui, context):
    ui.select(own_key(context))
    ui.action("inspect-key")
    ui.tab("As text")
    assert ui.field("Paths as text").toPlainText() == "This is your own key"
    ui.tab("Certifications (0)")
    assert "Nobody else has certified" in ui.text()
