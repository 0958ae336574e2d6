//! Links the rustdoc JSON of several crates into that of one crate, which has them as modules.
//!
//! Each document numbers its items and its dependencies from zero. It knows an item of another
//! crate only by its kind and the path of its definition, in the table `paths`. Linking gives each
//! document a range of numbers, and points such a reference at the definition if that is at hand.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

/// The version of rustdoc's JSON for which [`ID_KEYS`] is complete.
const FORMAT_VERSION: u64 = 57;
/// The keys under which a number, or each number of a list, identifies an item.
const ID_KEYS: [&str; 8] =
    ["id", "parent", "items", "fields", "tuple", "variants", "impls", "implementations"];
/// The name of the linked crate, which starts the paths that cargo-semver-checks reports.
const NAME: &str = "workspace";
/// The length of each document's range of numbers. The first range is kept for the new root.
const RANGE: u64 = 1 << 22;

/// Links `documents`. Only the crates named in `public` become modules of the result, so an item of
/// any other crate is public only where one of those re-exports it.
pub(super) fn link(documents: &[Value], public: &[&str]) -> Result<Value> {
    let starts = || (1..).map(|position| position * RANGE);
    let mut definitions = HashMap::new();
    let mut roots = HashMap::new();
    for (document, start) in documents.iter().zip(starts()) {
        ensure!(
            document["format_version"] == FORMAT_VERSION,
            "rustdoc's JSON has version {}; check `ID_KEYS` against it, then `FORMAT_VERSION`",
            document["format_version"]
        );
        let defined = entries(&document["paths"]).filter(|(_, summary)| is_local(summary));
        definitions.extend(defined.map(|(id, summary)| (identity(summary), start + id)));
        let root = document["root"].as_u64().context("rustdoc names no root module")?;
        roots.insert(&document["index"][root.to_string()]["name"], start + root);
    }
    let root_of = |name: &&str| {
        roots.get(&json!(name)).copied().with_context(|| format!("the library {name} is gone"))
    };
    let modules = public.iter().map(root_of).collect::<Result<Vec<_>>>()?;

    let mut linked = empty_crate(&modules, &documents.first().context("no library")?["target"]);
    for (document, start) in documents.iter().zip(starts()) {
        let resolved = entries(&document["paths"])
            .filter(|(_, summary)| !is_local(summary))
            .filter_map(|(id, summary)| Some((id, *definitions.get(&identity(summary))?)));
        Numbering { start, resolved: resolved.collect() }.append(document, &mut linked);
    }
    unlist_hidden_paths(&mut linked);
    Ok(linked)
}

/// Takes hidden modules and hidden re-exports out of the modules that list them.
///
/// cargo-semver-checks calls a trait sealed if a type in one of its signatures has a hidden path,
/// even when that type has a public path too. A hidden path was never offered, so nothing that
/// users may rely on is lost. A public glob import of a hidden module still finds it by its number.
fn unlist_hidden_paths(linked: &mut Value) {
    let is_hidden_path = |item: &Value| {
        let mut attributes = item["attrs"].as_array().into_iter().flatten();
        attributes.any(|attribute| attribute["other"] == "#[doc(hidden)]")
            && ["module", "use"].iter().any(|kind| item["inner"].get(kind).is_some())
    };
    let hidden = entries(&linked["index"]).filter(|(_, item)| is_hidden_path(item));
    let hidden: HashSet<u64> = hidden.map(|(id, _)| id).collect();
    for item in linked["index"].as_object_mut().into_iter().flat_map(|index| index.values_mut()) {
        if let Some(Value::Array(children)) = item.pointer_mut("/inner/module/items") {
            children.retain(|child| child.as_u64().is_none_or(|id| !hidden.contains(&id)));
        }
    }
}

/// The numbers that the items of one document have in the linked crate.
struct Numbering {
    start: u64,
    /// The new number of each item that the document refers to and another document defines.
    resolved: HashMap<u64, u64>,
}

impl Numbering {
    fn append(&self, document: &Value, linked: &mut Value) {
        for table in ["index", "paths"] {
            for (id, entry) in entries(&document[table]) {
                if !self.resolved.contains_key(&id) {
                    linked[table][(self.start + id).to_string()] = self.relocated(entry);
                }
            }
        }
        for (id, dependency) in entries(&document["external_crates"]) {
            linked["external_crates"][(self.start + id).to_string()] = dependency.clone();
        }
    }

    /// Copies an entry of `index` or `paths` as the linked crate must hold it.
    fn relocated(&self, entry: &Value) -> Value {
        let mut entry = entry.clone();
        self.renumber(&mut entry, false);
        if let Some(dependency @ 1..) = entry["crate_id"].as_u64() {
            entry["crate_id"] = json!(self.start + dependency);
        }
        if let Some(links) = entry.get_mut("links") {
            *links = json!({});
        }
        if let Some(is_crate) = entry.pointer_mut("/inner/module/is_crate") {
            *is_crate = json!(false);
        }
        entry
    }

    fn renumber(&self, value: &mut Value, is_id: bool) {
        match value {
            Value::Array(list) => list.iter_mut().for_each(|value| self.renumber(value, is_id)),
            Value::Object(fields) => {
                for (key, value) in fields {
                    self.renumber(value, ID_KEYS.contains(&key.as_str()));
                }
            }
            _ => {
                if let Some(id) = value.as_u64().filter(|_| is_id) {
                    *value = json!(self.resolved.get(&id).copied().unwrap_or(self.start + id));
                }
            }
        }
    }
}

/// Describes a crate that has only a root, which lists the items numbered `modules`.
fn empty_crate(modules: &[u64], target: &Value) -> Value {
    json!({
        "format_version": FORMAT_VERSION,
        "crate_version": "0.1.0",
        "includes_private": true,
        "target": target,
        "root": 0,
        "index": { "0": {
            "id": 0, "crate_id": 0, "name": NAME, "visibility": "public", "links": {}, "attrs": [],
            "inner": { "module": { "is_crate": true, "is_stripped": false, "items": modules } },
        } },
        "paths": { "0": { "crate_id": 0, "path": [NAME], "kind": "module" } },
        "external_crates": {},
    })
}

/// Walks a table whose keys are numbers.
fn entries(table: &Value) -> impl Iterator<Item = (u64, &Value)> {
    let entries = table.as_object().into_iter().flatten();
    entries.filter_map(|(id, entry)| Some((id.parse().ok()?, entry)))
}

fn is_local(summary: &Value) -> bool {
    summary["crate_id"] == 0
}

/// Names an entry of `paths` in a way that is the same in every document.
fn identity(summary: &Value) -> String {
    format!("{} {}", summary["kind"], summary["path"])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Describes a crate whose root lists item 1, and which knows `new::Moved` as item 2.
    fn document(name: &str, item: Value, crate_of_moved: u64) -> Value {
        let moved =
            json!({ "crate_id": crate_of_moved, "kind": "struct", "path": ["new", "Moved"] });
        json!({
            "format_version": FORMAT_VERSION,
            "root": 0,
            "index": { "0": { "name": name, "inner": { "module": { "items": [1] } } }, "1": item },
            "paths": { "2": moved },
        })
    }

    fn old() -> Value {
        document("old", json!({ "inner": { "use": { "id": 2 } } }), 7)
    }

    #[test]
    fn a_re_export_leads_to_the_definition_in_another_crate() {
        let mut new = document("new", json!({ "name": "its impl" }), 0);
        new["index"]["2"] = json!({ "span": { "begin": [1, 2] }, "inner": { "impls": [1] } });
        let linked = link(&[old(), new], &["old"]).unwrap();

        let item = |id: &Value| &linked["index"][id.to_string()];
        let first_child = |module: &Value| item(&module["inner"]["module"]["items"][0]);
        let old = first_child(item(&linked["root"]));
        let moved = item(&first_child(old)["inner"]["use"]["id"]);
        assert_eq!(item(&moved["inner"]["impls"][0])["name"], "its impl");
        assert_eq!(moved["span"]["begin"], json!([1, 2]));
    }

    #[test]
    fn a_hidden_re_export_is_no_path() {
        let mut hiding = old();
        hiding["index"]["1"]["attrs"] = json!([{ "other": "#[doc(hidden)]" }]);
        let linked = link(&[hiding], &["old"]).unwrap();
        assert_eq!(linked["index"][RANGE.to_string()]["inner"]["module"]["items"], json!([]));
    }

    #[test]
    fn a_library_that_is_gone_is_an_error() {
        let error = link(&[old()], &["old", "other"]).unwrap_err();
        assert_eq!(error.to_string(), "the library other is gone");
    }
}
