//! What the manifest around a grammar says of how LALRPOP has built it.

use std::path::Path;
use toml::{Table, Value};

pub struct Package {
    pub features: Vec<String>,
    /// The `N` of `lalrpop-util = "0.N"`, if that is known.
    version: Option<u32>,
}

impl Package {
    /// With its default features. Without a manifest it has none, and the latest LALRPOP.
    pub fn around(grammar: &Path) -> Self {
        let grammar = std::path::absolute(grammar).unwrap_or_default();
        let read = |folder: &Path| {
            std::fs::read_to_string(folder.join("Cargo.toml")).ok()?.parse::<Table>().ok()
        };
        let manifests = Vec::from_iter(grammar.ancestors().filter_map(read).map(Value::Table));
        let (mut features, mut open) = (Vec::new(), vec!["default"]);
        while let Some(feature) = open.pop() {
            if !features.iter().any(|it| it == feature) {
                features.push(feature.to_owned());
                let implied =
                    manifests.first().and_then(|it| it.get("features")?.get(feature)?.as_array());
                open.extend(implied.into_iter().flatten().filter_map(Value::as_str));
            }
        }
        let workspaces = manifests.iter().filter_map(|it| it.get("workspace"));
        Self { features, version: manifests.iter().take(1).chain(workspaces).find_map(version) }
    }

    /// Whether errors list what is expected by name, and not in the order of its declaration.
    pub fn sorts_terminals(&self) -> bool {
        self.version.is_some_and(|it| it <= 20)
    }

    /// Before 0.20 the variant is spelled otherwise, and errors list all tokens that their state has an action for.
    pub fn is_before_0_20(&self) -> bool {
        self.version.is_some_and(|it| it < 20)
    }
}

fn version(manifest: &Value) -> Option<u32> {
    let dependency = manifest.get("dependencies")?.get("lalrpop-util")?;
    dependency.get("version").unwrap_or(dependency).as_str()?.split(['.', ',']).nth(1)?.parse().ok()
}
