//! `lockstep rules --html`. How the pages behave is tested in a browser.

use lockstep_harness::LANGUAGES;

use crate::Folder;

#[test]
fn every_rule_is_in_the_book_with_its_witness_and_every_note_with_its_reading() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run("rules --html book").exit, 0);
    let index = folder.read("book/index.html");
    for language in LANGUAGES {
        let page = folder.read(&format!("book/{}.html", language.name()));
        let articles: Vec<&str> = page.split("<article id=").skip(1).collect();
        assert_eq!(articles.len(), language.rules().count());
        for (rule, article) in language.rules().zip(articles) {
            let anchor = rule.id.split_once('/').unwrap().1;
            assert!(article.starts_with(&format!("\"{anchor}\"")), "{}", rule.id);
            assert!(
                index.contains(&format!("\"{}.html#{anchor}\"", language.name())),
                "{}",
                rule.id
            );
            let has_witness = article.contains("class=\"expected\"");
            assert!(has_witness || rule.unreachable.is_some(), "{} has no witness", rule.id);
            assert_eq!(article.contains("class=\"reading\""), rule.kind.is_note(), "{}", rule.id);
        }
    }
}

#[test]
fn the_book_replaces_its_own_pages_and_no_others() {
    let folder = Folder::with(&[("index.html", "<p>Mine</p>")]);
    folder.refuses("rules hvhdl --html .", "exists already");
    assert_eq!(folder.read("index.html"), "<p>Mine</p>");
    assert_eq!(folder.run("rules hvhdl --html . --force").exit, 0);
    assert_eq!(folder.run("rules spare --html .").exit, 0);
    assert!(folder.read("index.html").contains("spare.html#"));
}
