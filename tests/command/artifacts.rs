//! From a cargo-fuzz artifact to a corpus case. A tool with a fault stands in for a faulty engine.

use std::fs;
use std::path::Path;

use lockstep_harness::LANGUAGES;
use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::property::Property;
use lockstep_harness::trial::Class;

use crate::Folder;
use crate::shards::FRAGILE;

const TOOL: &str = "--tool 'sh fragile.sh'";

#[test]
fn a_generators_bytes_become_a_small_case_that_fails() {
    let divides = |bytes: &Vec<u8>| {
        let generated = Class::WellTyped.generate(&lockstep_harness::hll::Hll, bytes).unwrap();
        generated.size < 100 && generated.case.files[0].text.contains("/>")
    };
    let bytes = (0..).map(|index| seeded_bytes(1, index)).find(divides).unwrap();
    let folder = Folder::with(&[FRAGILE]);
    fs::create_dir(folder.0.path().join("hll_differential")).unwrap();
    fs::write(folder.0.path().join("hll_differential/crash-1"), bytes).unwrap();

    folder.refuses("minimize hll_differential/crash-1", "the target passes");
    let report = folder.json(0, &format!("minimize hll_differential/crash-1 {TOOL} --save floor"));
    assert!(report["tokens"].as_u64() < report["original_tokens"].as_u64());
    assert!(folder.read("corpus/hll/regressions/floor.hll").contains("/>"));
    assert_eq!(folder.json(0, "test")["passed"], 1);
    assert_eq!(folder.json(1, &format!("test {TOOL}"))["failed"], 1);
}

#[test]
fn text_that_does_not_parse_is_cut_down() {
    let folder = Folder::with(&[FRAGILE, ("crash-2", "inputs: ]] bool a;\n(( é 7 /> 2; outputs")]);
    folder.refuses("minimize crash-2 --target hll_lexer", "expected LANG_differential");
    folder.json(0, &format!("minimize crash-2 --target hll_parser {TOOL} --save text --corpus ."));
    assert_eq!(folder.read("text.hll"), "/>");
}

#[test]
fn each_language_has_a_target_for_each_property() {
    let manifest = fs::read_to_string("fuzz/Cargo.toml").unwrap();
    for (language, property) in LANGUAGES.iter().flat_map(|l| Property::ALL.map(|p| (l, p))) {
        let path = format!("fuzz_targets/{}_{}.rs", language.name(), property.name());
        let source = fs::read_to_string(Path::new("fuzz").join(&path)).unwrap();
        let (module, variant) = (format!("{}::", language.name()), format!("::{property:?}."));
        assert!(manifest.contains(&path) && source.contains(&module) && source.contains(&variant));
    }
}
