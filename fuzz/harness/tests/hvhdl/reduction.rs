//! The reductions bring a finding down to a few lines.

use std::cell::RefCell;
use std::rc::Rc;

use lockstep_syntax::{Case, SourceFile};
use serde_json::json;

use super::{check, text};
use crate::misreading::{Misreading, minimized};

fn lines(case: &Case) -> usize {
    text(case).lines().filter(|line| !line.is_empty()).count()
}

#[test]
fn a_misread_operator_is_reduced_to_a_few_lines() {
    const FAULTS: [Misreading; 6] = [
        Misreading(" xor ", " xnor "),
        Misreading(" nand ", " nor "),
        Misreading(" >= ", " > "),
        Misreading(" /= ", " = "),
        Misreading("falling_edge", "rising_edge"),
        Misreading("not ", ""),
    ];
    let results = Rc::new(RefCell::new(Vec::new()));
    let collected = Rc::clone(&results);
    check(24, 10, move |case, choices| {
        let mut faults = FAULTS;
        choices.shuffle(&mut faults);
        let least = faults.into_iter().find_map(|fault| minimized(case, fault));
        Ok(least.map(|least| collected.borrow_mut().push(least)).is_some())
    });
    let mut results = results.take();
    results.sort_by_key(lines);
    println!("lines: {:?}", results.iter().map(lines).collect::<Vec<_>>());
    for (case, most) in [(&results[results.len() / 2], 15), (&results[results.len() - 1], 40)] {
        assert!(lines(case) <= most, "more than {most} lines are left:\n{}", text(case));
    }
}

#[test]
fn a_written_design_is_reduced_with_its_rows() {
    let inner = "-- A comment.
        ENTITY Gate IS GENERIC (Width : natural := 2);
          PORT (A, B : IN bit_vector(1 TO Width); Y, Spare : OUT bit); END;
        ARCHITECTURE Rtl OF Gate IS BEGIN Y <= A(1) xor B(Width); Spare <= A(Width); END;";
    let outer = "entity top is port (a, b : in bit_vector(1 to 3); y, z : out bit); end;
        architecture rtl of top is signal s : bit; begin
          u : entity work.gate generic map (3) port map (a, b, s, z); y <= not s; end;";
    let files = vec![SourceFile::new("gate.vhd", inner), SourceFile::new("top.vhd", outer)];
    let mut case = Case::new("hvhdl", files);
    let rows =
        json!([{"a": "000", "b": "000"}, {"a": "100", "b": "001"}, {"a": "010", "b": "110"}]);
    case.run.insert("inputs".to_owned(), rows);
    let least = minimized(&case, Misreading(" xor ", " or ")).expect("the second row shows it");
    assert!(lines(&least) <= 12, "{}", text(&least));
    assert!(least.run.get("inputs").and_then(|rows| rows.as_array()).map_or(0, Vec::len) <= 1);
}
