//! The language server for Lua.

use build_example::lua::parse_tree;
use build_example::lua::scopes::locals_at;
use std::process::{Command, Stdio};

fn locals(text: &str) -> String {
    let input = text.replace('|', "");
    let tree = parse_tree(&input);
    Vec::from_iter(locals_at(&tree, text.find('|').unwrap()).iter().map(|it| it.text())).join(" ")
}

#[test]
fn a_local_is_visible_to_the_end_of_its_block() {
    assert_eq!(locals("local a <const>, b = 1 local c = |a"), "a b");
    assert_eq!(locals("local function f(x, ...) return |x end"), "f x");
    assert_eq!(locals("function f(x) local y end |"), "");
    assert_eq!(locals("for k, v in |t do end"), "");
    assert_eq!(locals("for k, v in t do | end"), "k v");
    assert_eq!(locals("if a then local b else local c | end"), "c");
    assert_eq!(locals("function f(x)\n  local y = 1\n  |"), "x y");
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_is_served_on_a_half_typed_file() {
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/tests/neovim.lua");
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-u", "NONE", "-i", "NONE", "-n", "-c", script]);
    let output = neovim
        .env("SERVER", env!("CARGO_BIN_EXE_lua-server"))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
