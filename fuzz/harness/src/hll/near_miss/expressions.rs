//! Ways to break the typing rules of expressions (§7.2.1).
//!
//! A lone constraint is planted anywhere that a Boolean can stand. `X(e)` is never static.

super::faults! {
    "context": "Constraints: ‹Nowhere::x ¦ ::Nowhere::x›;",
        "Namespaces: Box { Inputs: here; } Constraints: Box::elsewhere;";
    "bool-binop": "Constraints: NOT_BOOL ‹& ¦ # ¦ #! ¦ -> ¦ <->› BOOL;",
        "Constraints: BOOL ‹& ¦ # ¦ #! ¦ -> ¦ <->› NOT_BOOL;";
    "int-binop": "Constraints: NOT_INT ‹+ ¦ - ¦ * ¦ % ¦ ^ ¦ / ¦ /> ¦ /<› INT > 0;",
        "Constraints: INT ‹+ ¦ - ¦ * ¦ % ¦ ^ ¦ / ¦ /> ¦ /<› NOT_INT > 0;";
    "int-shift": "Constraints: ‹NOT_INT << 1 ¦ NOT_INT >> 1 ¦ INT << true› > 0;",
        "Constraints: INT ‹<< ¦ >>› ‹X(INT) ¦ pre(1, 1)› > 0;",
        "Inputs: int [0, 3] amount; Constraints: INT << amount > 0;";
    "int-bitwise": "Constraints: ‹$and ¦ $or ¦ $xor›(‹INT, NOT_INT ¦ NOT_INT, INT›) > 0;";
    "equality-relational-binop": "Constraints: ‹BOOL = NOT_BOOL ¦ NOT_INT != INT›;",
        "Inputs: bool two[2], three[3]; Constraints: two = three;",
        "Types: enum {left} Left; enum {right} Right; Constraints: left = right;",
        "Declarations: bool endless(int); Definitions: endless(n) := BOOL;
         Constraints: endless = endless;";
    "order-relational-binop": "Constraints: INT ‹< ¦ <= ¦ > ¦ >=› NOT_INT;",
        "Constraints: NOT_INT ‹< ¦ <= ¦ > ¦ >=› INT;";
    "bool-negation": "Constraints: ~NOT_BOOL;";
    "int-bitwise-negation": "Constraints: $not(NOT_INT) > 0;";
    "int-negation": "Constraints: -NOT_INT > 0;";
    "min-max": "Constraints: ‹$min ¦ $max›(‹INT, NOT_INT ¦ NOT_INT, INT›) > 0;";
    "abs": "Constraints: $abs(NOT_INT) > 0;";
    "pre-2": "Constraints: pre<bool>(NOT_BOOL);", "Constraints: pre<‹int ¦ int [1, 0]›>(INT) > 0;";
    "pre-3": "Constraints: pre(BOOL, NOT_BOOL);", "Constraints: pre(INT, NOT_INT) > 0;";
    "pre-4": "Constraints: pre<bool>(‹NOT_BOOL, BOOL ¦ BOOL, NOT_BOOL›);",
        "Constraints: pre<‹int ¦ int [1, 0]›>(INT, INT) > 0;";
    "cast": "Constraints: cast<int signed 8>(NOT_INT) > 0;",
        "Constraints: cast<‹bool ¦ int ¦ int [1, 5]›>(INT) > 0;";
    "bin2": "Constraints: ‹bin2u ¦ bin2s›(‹INT ¦ BOOL›, 1) > 0;",
        "Inputs: bool bits[3]; Constraints: ‹bin2u ¦ bin2s›(bits, ‹4 ¦ X(1) ¦ true›) > 0;";
    "2bin": "Constraints: ‹u2bin ¦ s2bin›(‹NOT_INT, 2 ¦ INT, X(2) ¦ INT, true›)[0];";
    "tuple-access": "Constraints: ‹BOOL ¦ INT›.0;",
        "Inputs: tuple {bool, bool} pair; Constraints: pair.2;";
    "struct-access": "Constraints: ‹BOOL ¦ INT›.field;",
        "Inputs: struct {field: bool} record; Constraints: record.other;";
    "array-access": "Constraints: ‹BOOL ¦ INT›[0];",
        "Inputs: bool row[3]; Constraints: row[‹NOT_INT ¦ INT, INT›];";
    "function-application": "Inputs: bool row[3]; Constraints: row(INT);",
        "Inputs: bool table(bool); Constraints: table(‹NOT_BOOL ¦ BOOL, BOOL›);",
        "Types: sort {inner} < Part; sort Part < Whole; sort {outer} < Whole;
         Declarations: bool test(Part); Definitions: test(p) := BOOL; Constraints: test(outer);";
    "if-then-else": "Constraints: if NOT_BOOL then BOOL else BOOL;",
        "Constraints: if BOOL then BOOL ‹ ¦ elif BOOL then BOOL› else NOT_BOOL;";
    "case": "Constraints: (BOOL | true => BOOL | _ => NOT_BOOL);",
        "Constraints: (‹INT | true ¦ BOOL | 1 ¦ BOOL | _, _ ¦ BOOL, INT | _› => BOOL);";
    "pattern-value": "Constraints: (INT | X(1) => BOOL | _ => BOOL);",
        "Definitions: steady := 1; Constraints: (INT | steady => BOOL | _ => BOOL);";
    "pattern-sort": "Types: enum {only} Plain; Constraints: (only | Plain ‹_ ¦ p› => BOOL);";
    "with": "Inputs: bool row[3]; Constraints: (row with [INT] := NOT_BOOL)[0];",
        "Inputs: bool grid[2][2]; Constraints: (grid with [0] := {BOOL, BOOL, BOOL})[0][0];";
    "population-count": "Constraints: population_count_‹eq¦lt¦gt›(BOOL, NOT_BOOL, 1);",
        "Constraints: population_count_‹eq¦lt¦gt›(BOOL, ‹X(INT) ¦ true›);";
    "elementhood": "Constraints: ‹NOT_INT : [0, 1] ¦ INT : bool›;",
        "Inputs: bool row[3]; Constraints: BOOL : $items(row);";
    "bool-quantifier": "Constraints: ‹ALL ¦ SOME› q : bool (NOT_BOOL);",
        "Constraints: ‹ALL ¦ SOME› ‹q : [0, X(INT)] ¦ q : bool, q : bool› (BOOL);";
    "int-quantifier": "Constraints: ‹SUM ¦ PROD ¦ $min ¦ $max› q : bool (NOT_INT) > 0;",
        "Constraints: ‹SUM ¦ PROD ¦ $min ¦ $max› ‹q : [0, X(INT)] ¦ q : bool, q : bool› (INT) > 0;";
    "select-quantifier-1":
        "Constraints: SELECT ‹q : [0, 1] (NOT_BOOL) ¦ q : [0, X(1)] (BOOL)› > 0;";
    "select-quantifier-2":
        "Constraints: (SELECT q : bool, ‹r : bool (NOT_BOOL) ¦ q : bool (BOOL)›).0;";
    "select-quantifier-default-1":
        "Constraints: SELECT q : bool (‹BOOL, NOT_BOOL ¦ NOT_BOOL, BOOL›);";
    "select-quantifier-default-2":
        "Constraints: (SELECT q : bool, r : bool (BOOL, ‹{BOOL, NOT_BOOL} ¦ {BOOL} ¦ BOOL›)).0;";
    "lambda": "Constraints: (lambda [2] : [p][q] := BOOL)[0][0];",
        "Constraints: (lambda [2][2] : [p] := BOOL)[0][0];";
    "lambda-par-function":
        "Constraints: (lambda (bool, bool) : ‹(p, p) ¦ (p)› := BOOL)(true, true);";
    "lambda-par-array": "Constraints: (lambda [2, 2] : ‹[p, p] ¦ [p]› := BOOL)[0, 0];";
    "domain-range": "Constraints: INT : [‹NOT_INT, INT ¦ INT, NOT_INT›];";
    "domain-scalar": "Constraints: ALL q : int (BOOL);",
        "Types: bool Row[2]; Constraints: SOME q : Row (BOOL);";
    "domain-map": "Inputs: lone; Constraints: ALL q : $items(lone) (BOOL);",
        "Declarations: bool endless(int); Definitions: endless(n) := BOOL;
         Constraints: ALL q : $items(endless) (q);";
}
