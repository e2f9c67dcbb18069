//! Ways to break the rules of definitions, types and models (§7.2.2 to §7.2.6), and the
//! restrictions (§8, §12.5, §15).

super::faults! {
    "lhs-iterator": "Declarations: bool bad‹ ¦ (bool) ¦ [2, 2]›; Definitions: bad[p] := BOOL;",
        "Declarations: bool bad[2, 2]; Definitions: bad[p, p] := BOOL;",
        "Declarations: bool bad[2][2]; Definitions: bad[p][p] := BOOL;";
    "lhs-parameters": "Declarations: bool bad‹ ¦ [2] ¦ (bool, bool)›; Definitions: bad(p) := BOOL;",
        "Declarations: bool bad(bool, bool); Definitions: bad(p, p) := BOOL;";
    "c-definition": "Declarations: bool bad; Definitions: bad := NOT_BOOL;",
        "Declarations: int bad[2];
         Definitions: ‹bad[p] := NOT_INT ¦ bad := {INT} ¦ bad := {INT, NOT_INT}›;",
        "Types: sort {inner} < Part; sort Part < Whole; sort {outer} < Whole;
         Declarations: Part bad; Definitions: bad := outer;",
        "Types: sort {inner} < Part; Declarations: bool bad(Part); Definitions: bad := {BOOL};";
    "c-definition-decl":
        "Definitions: bad := ‹{BOOL, BOOL} ¦ u2bin(INT, 2) ¦ lambda [2] : [p] := BOOL›;";
    "i-definition": "Declarations: bool bad; Definitions: I(bad) := NOT_BOOL; X(bad) := BOOL;";
    "x-definition": "Declarations: bool bad; Definitions: X(bad) := NOT_BOOL; I(bad) := BOOL;",
        "Declarations: ‹int ¦ int [1, 0]› bad; Definitions: X(bad) := INT;";
    "l-definition":
        "Declarations: bool bad; Definitions: bad := ‹NOT_BOOL, BOOL ¦ BOOL, NOT_BOOL›;",
        "Declarations: ‹int ¦ int [1, 0]› bad; Definitions: bad := INT, INT;";
    "constant": "Constants: ‹int bad := true ¦ bool bad := 1 ¦ int bad := X(1)›;",
        "Definitions: steady := 1; Constants: int bad := steady;";
    "structure": "Types: struct {twice: bool, twice: int} Bad;";
    "dimensions": "‹Types ¦ Declarations›: ‹bool bad[true] ¦ bool^(X(2)) bad ¦ bool bad[-1]›;",
        "Definitions: steady := 1; Inputs: bool bad[steady];";
    "parameters": "Types: ‹bool Bad(bool^(2)) ¦ (tuple {bool} -> bool) Bad›;";
    "int-range": "Types: int [‹true, 1 ¦ 0, X(1)›] Bad;";
    "int-signed": "Types: int signed 0 Bad;",
        "Constants: bool width := true; Types: int signed width Bad;";
    "int-unsigned":
        "Constants: ‹int width := -1 ¦ bool width := true›; Types: int unsigned width Bad;";
    "sort-contribution-2": "Types: ‹enum {only} ¦ bool› Plain; sort Plain < Bad;";
    "input":
        "‹Inputs ¦ Declarations›: ‹int bad ¦ tuple {(int -> bool)} bad ¦ int [1, 0] bad
             ¦ bool bad(int) ¦ int bad[2]›; Definitions: _ := bad;",
        "Types: sort {inner} < Part; sort Void; Inputs: ‹bool bad(Part) ¦ Void bad›;";
    "output": "Declarations: tuple {(int -> bool)} bad;
         Definitions: bad := {lambda (int) : (p) := BOOL}; Outputs: bad;",
        "Outputs: lambda (int) : (p) := ANY;",
        "Types: sort {inner} < Part; Outputs: lambda (Part) : (p) := BOOL;";
    "proof-obligation":
        "Proof Obligations: ‹INT ¦ lambda [2] : [p] := INT ¦ lambda (int) : (p) := BOOL›;";
    "system": "Constraints: BOOL; NOT_BOOL;";

    "partial-definition": "Declarations: bool bad; Definitions: I(bad) := BOOL;",
        "Inputs: bool I(bad);";
    "unique-definition": "Declarations: bool bad;
         Definitions: bad := ‹BOOL ¦ BOOL, BOOL›; ‹bad := BOOL ¦ X(bad) := BOOL
             ¦ bad := BOOL, BOOL›;",
        "Declarations: bool bad; Definitions: X(bad) := BOOL;
         I(bad) := BOOL; ‹I ¦ X›(bad) := BOOL;";
    "declared-inputs": "Inputs: bool bad; Definitions: ‹bad ¦ X(bad)› := BOOL;",
        "Inputs: bool I(bad); Definitions: bad := BOOL, BOOL;";
    "unfolding": "Inputs: bool row[3]; Definitions: bad, ‹worse ¦ _, _, worse› := row;",
        "Definitions: bad, worse := ‹BOOL ¦ INT›;";
    "function-assignability": "Inputs: bool table(int [0, 2]);
         Declarations: bool bad(‹int [0, 1] ¦ int [1, 3] ¦ int›); Definitions: bad := table;";
    "named-type-reference": "Inputs: bool row[3]; Constraints: ALL q : row (q);",
        "‹Inputs ¦ Declarations ¦ Types›: Nowhere bad;",
        "Types: ‹Bad Bad[2] ¦ Worse Bad; tuple {Bad} Worse ¦ sort Bad < Worse; sort Worse < Bad›;";
    "unique-stream": "‹Inputs ¦ Declarations›: bool bad; ‹Inputs ¦ Declarations›: bool bad;",
        "Types: enum {bad} Plain; ‹enum {bad} Other ¦ sort {bad} < Other ¦ Inputs: bad›;",
        "Types: enum {bad} Plain; Definitions: bad := BOOL;";
    "unique-type": "Types: ‹bool ¦ enum {only}› Bad; ‹int ¦ enum {other} ¦ sort› Bad;";
    "well-defined-constant": "Types: ‹bool Bad[3 / 0] ¦ int [0, 1 % 0] Bad ¦ bool Bad[0 ^ -1]›;",
        "Constants: int width := 3 /> 0; Types: int signed width Bad;";
    "empty-extremum": "Outputs: ‹$min ¦ $max› q : ‹[1, 0] ¦ int [3, 2]› (INT);",
        "Outputs: SUM p : [0, 2] $max q : [1, p] (INT);";
    "causality":
        "Declarations: bad;
         Definitions: bad := BOOL #! ‹bad ¦ X(bad) ¦ pre(X(bad), BOOL) ¦ X(pre(bad, BOOL))›;
         Outputs: bad;",
        "Declarations: bad, worse;
         Definitions: bad := worse <-> BOOL; worse := ‹~bad ¦ pre(BOOL, bad)›; Outputs: bad;",
        "Declarations: bad; Definitions: bad := ‹BOOL, X(bad) ¦ bad, BOOL ¦ X(bad), bad›;
         Proof Obligations: bad;",
        "Declarations: bool bad[3]; Definitions: bad[p] := BOOL #! bad[‹(p + 1) % 3 ¦ 2 - p›];
         Outputs: bad[0];",
        "Inputs: int [0, 2] place; Declarations: bool bad[3];
         Definitions: bad := {BOOL, BOOL, bad[place]}; Outputs: bad;",
        "Inputs: int [0, 999] place; Declarations: bool bad, through(int);
         Definitions: bad := through(place); through(p) := p > 5 & bad; Outputs: bad;";
}
