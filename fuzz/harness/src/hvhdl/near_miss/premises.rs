//! The premises that can be broken, by the section of the definition.

use super::Fragment::{Architecture, Concurrent, Declarations, Header, Maps, Sequential};
use super::{Fragment, Premise};

const fn of(rule: &'static str, fragment: Fragment) -> Premise {
    Premise { rule, fragment, is_portable: true }
}

/// A premise that standard VHDL lacks, or a fragment whose sound form it rejects.
const fn only(rule: &'static str, fragment: Fragment) -> Premise {
    Premise { rule, fragment, is_portable: false }
}

pub fn portable_premises() -> impl Iterator<Item = &'static Premise> {
    PREMISES.iter().filter(|premise| premise.is_portable).chain(STAND_INS)
}

/// For the rules whose fragments in [`PREMISES`] are all or nearly all of no use against VHDL.
const STAND_INS: &[Premise] = &[
    of("econstrg", Header("generic (g : natural range 0 to [$H|true] := 0);", "")),
    of("econstr", Declarations("signal s : natural range 0 to [$H|true];")),
    of("econstr", Declarations("signal s : positive range $L[| - $L] to $H;")),
    of("list-opm-partial-to-simple", Header(PAIR, "port map (os($L) => p, os($L + [1|2]) => q)")),
    of("list-opm-partial-to-simple", Header(PAIR, "port map (os($L) => p, os($L + [1|0]) => q)")),
    of("list-opm-partial-to-simple", Header(PAIR, "port map (os($L) => [p|m], os($L + 1) => q)")),
    of(
        "list-opm-partial-to-partial",
        Header(PAIR, "port map (os($L) => v($L), os($L + 1) => v([$H|$L]))"),
    ),
    of(
        "list-opm-partial-to-partial",
        Header(PAIR, "port map (os($L) => v($L), os($L + [1|2]) => v($H))"),
    ),
    of(
        "list-opm-partial-to-partial",
        Header(PAIR, "port map (os($L) => v($L[| - 1]), os($L + 1) => v($H))"),
    ),
];

const PAIR: &str = "port (os : out bit_vector($L to $L + 1));";

pub const PREMISES: &[Premise] = &[
    // Generics, ports and declarations (§1.5.2 to §1.5.4).
    of("gen-elab-dimen", Maps("generic map (g => $H[| + 1])")),
    of("gen-elab-dimen", Maps("generic map (g => $L[| - 1])")),
    of("gen-elab-dimen", Maps("generic map (g => [$L|true])")),
    only(
        "gen-elab-dimen",
        Header("generic (g : natural range 0 to $H := $H[| + 1]);", "generic map (g => 0)"),
    ),
    of("gen-elab-default", Header("generic (g : natural range $L to $H := $H[| + 1]);", "")),
    of("gen-elab-default", Header("generic (g : natural[ := 1|]);", "")),
    only("gen-elab-default", Header("generic (g : natural := 1; h : natural := [1|g]);", "")),
    of("gen-elab-default", Header("generic (g, [h|g] : boolean := true);", "")),
    of("gen-elab-default", Header("generic (g : boolean := [true|1]);", "")),
    of("in-port-elab", Header("port (i, [k|i] : in boolean := true);", "")),
    of("in-port-elab", Header("port (i : in natural range $L to $H := $H[| + 1]);", "")),
    of("out-port-elab", Header("port (o, [k|o] : out bit);", "")),
    of(
        "out-port-elab",
        Header("generic (g : natural := $H); port (o : out natural range 0 to g := g[| + 1]);", ""),
    ),
    of("sig-elab", Declarations("signal [fresh|b] : bit;")),
    of("sig-elab", Declarations("signal s : natural range $L to $H := $L[| - 1];")),
    of("sig-elab", Declarations("signal s : bit_vector($L to $L + 1) := [\"01\"|\"011\"];")),
    only("sig-elab", Declarations("signal s : boolean := [true|b];")),
    of("sig-elab", Declarations("signal s : counts(0 to 1) := ($L, $H[| + 1]);")),
    of("const-elab", Declarations("constant k : natural range $L to $H := $H[| + 1];")),
    only("const-elab", Declarations("constant k : natural := [$L|m];")),
    of("const-elab", Declarations("constant k : natural := 2147483647 - $L + $L[| + 1];")),
    // Types (§1.5.5).
    only("econstr", Declarations("signal s : natural range $H to $H[| - 1];")),
    only("econstr", Declarations("signal s : bit_vector($L[| - 1] downto $L);")),
    only("econstr", Declarations("signal s : bit_vector(0 to [$H|n]);")),
    only(
        "econstr",
        Header("generic (g : natural); port (o : out bit_vector(1 to g));", "generic map ([1|0])"),
    ),
    only("econstrg", Header("generic (g : natural range $H to $H[| - 1]);", "generic map ($H)")),
    only("econstrg", Header("generic (g : natural := 1; h : natural range 0 to [1|g] := 0);", "")),
    of("etype-nat", Declarations("signal s : [natural|counts] range 0 to $H;")),
    of("etype-array", Declarations("signal s : [counts|natural](0 to $H);")),
    // Behaviors (§1.5.6).
    of("ps-elab", Concurrent("[fresh|b] : process (c) begin end process;")),
    of("ps-elab", Concurrent("process ([m|counts]) begin end process;")),
    of("ps-elab", Concurrent("process (v([$L|m])) begin end process;")),
    only("var-elab", Concurrent("process (c) variable [x|m] : bit; begin end process;")),
    of("var-elab", Concurrent("process (c) variable x, [y|x] : bit; begin end process;")),
    of(
        "var-elab",
        Concurrent(
            "process (c) variable x : natural range 0 to $H := $H[| + 1]; begin end process;",
        ),
    ),
    of("comp-elab", Maps("generic map ([g|absent] => $L)")),
    of("comp-elab", Maps("; [fresh|probed] : entity work.probe")),
    of("comp-elab", Maps("; other : entity work.[probe|absent]")),
    only("assoc-g-elab", Maps("generic map (g => [$L|m])")),
    of("assoc-g-elab", Maps("generic map (g => $L[|, g => $L])")),
    of("for-generate-elab", Concurrent("each : for k in 0 to [$H|n] generate end generate;")),
    of("if-generate-elab", Concurrent("only : if [true|b] generate end generate;")),
    of("if-generate-elab", Concurrent("only : if $L[ = 1|] generate end generate;")),
    // Port maps (§1.5.10).
    of("valid-ipm", Header("port (i : in bit);", "[port map (p)|]")),
    of("valid-ipm", Header("port (i : in bit);", "port map (i => [p|open])")),
    of("valid-ipm", Maps("port map (pair($L) => p[, pair($L + 1) => q|])")),
    of("list-ipm-simple", Maps("port map (i => [p|m])")),
    of("list-ipm-simple", Maps("port map ([i|absent] => p)")),
    of("list-ipm-simple", Maps("port map (i => p[|, i => q])")),
    of("list-ipm-simple", Maps("port map (pair => [\"01\"|longer])")),
    of("list-ipm-simple", Maps("port map ([|pair($L) => p, ]pair => \"01\")")),
    of("list-ipm-partial", Maps("port map (pair($L) => p, pair($L + [1|2]) => q)")),
    of("list-ipm-partial", Maps("port map (pair($L) => p, pair($L + [1|0]) => q)")),
    of("list-ipm-partial", Maps("port map (pair([$L|m]) => p, pair($L + 1) => q)")),
    of("list-ipm-partial", Maps("port map (pair($L) => [p|b], pair($L + 1) => q)")),
    of("list-opm-simple-to-simple", Maps("port map (o => [p|b])")),
    of("list-opm-simple-to-simple", Maps("port map (os => [v|longer])")),
    of("list-opm-simple-to-simple", Maps("port map (o => [|not ]p)")),
    of("list-opm-simple-to-simple", Maps("port map (o => p[|, o => q])")),
    of("list-opm-simple-to-simple", Maps("port map ([|os($L) => p, ]os => v)")),
    only(
        "list-opm-simple-to-simple",
        Header("port (o : out natural range $L to $H[| - 1]);", "port map (m)"),
    ),
    only(
        "list-opm-simple-to-simple",
        Header("port (o : out bit_vector([$L to $H|$L + 1 to $H + 1]));", "port map (v)"),
    ),
    of("list-opm-simple-to-simple", Header("port (o, k : out bit);", "port map (p, [q|p])")),
    of("list-opm-simple-to-partial", Maps("port map (o => v($H[| + 1]))")),
    of("list-opm-simple-to-partial", Maps("port map (o => v([$H|m]))")),
    of("list-opm-simple-to-partial", Maps("port map (count => [ms(0)|v($L)])")),
    of("list-opm-simple-to-open", Maps("port map ([|o => p, ]o => open)")),
    only("list-opm-partial-to-simple", Maps("port map (os($L[| - 1]) => p)")),
    only("list-opm-partial-to-simple", Maps("port map (os($L) => p, os([$H|$L]) => q)")),
    only("list-opm-partial-to-simple", Maps("port map (os($L) => [p|m])")),
    only("list-opm-partial-to-partial", Maps("port map (os($L) => v($L), os($H) => v([$H|$L]))")),
    only("list-opm-partial-to-partial", Maps("port map (os($H[| + 1]) => v($L))")),
    only("list-opm-partial-to-partial", Maps("port map (os($H) => v($L[| - 1]))")),
    // Statements and expressions (§1.5.11).
    of("wt-sig", Sequential("b <= [c|m];")),
    only("wt-sig", Sequential("v <= [w|longer];")),
    of("wt-sig", Sequential("[m|x] <= $L;")),
    of("wt-idx-sig", Sequential("v([m|b]) <= p;")),
    only("wt-idx-sig", Sequential("vs(0) <= [w|longer];")),
    of("wt-idx-sig", Sequential("[v|q]($L) <= p;")),
    of("wt-var", Sequential("x := [m|b];")),
    only("wt-var", Sequential("xs := [v|longer];")),
    of("wt-var", Sequential("for k in 0 to 1 loop [x|k] := 1; end loop;")),
    of("wt-idx-var", Sequential("xs($L) := [p|m];")),
    of("wt-idx-var", Sequential("[xs|x]($L) := p;")),
    of("wt-if", Sequential("if [b|m] then null; end if;")),
    of("wt-if-else", Sequential("if [b|v] then null; else null; end if;")),
    of("wt-loop", Sequential("for k in 0 to [m|b] loop null; end loop;")),
    of(
        "wt-case",
        Sequential(
            "case m is when $L => null; when [$H|$L] => null; when others => null; end case;",
        ),
    ),
    of("wt-case", Sequential("case m is when $L to $H[| - 1] => null; end case;")),
    of("wt-case", Sequential("case m is when [$L|n] => null; when others => null; end case;")),
    of("wt-expr", Sequential("x := m + [n|b];")),
    of("wt-expr", Sequential("b <= c and [b|p];")),
    only("wt-expr", Sequential("b <= [m < n|b < c];")),
    of("wt-expr", Sequential("b <= m = [n|c];")),
    only("wt-expr", Sequential("v <= w xor [w|longer];")),
    of("wt-expr", Sequential("p <= v([m|c]);")),
    only("wt-aggregate", Sequential("v <= ($H[| + 1] => p, others => q);")),
    of("wt-aggregate", Sequential("v <= ($L => p, [$H|$L] => p, others => q);")),
    only("wt-aggregate", Architecture("os <= (g to $H[| + 1] => i, others => '0');")),
    only("wt-aggregate", Architecture("os <= (g[| - 1] to $H => i, others => '0');")),
    of("wt-aggregate", Sequential("ms <= (m, [n|b]);")),
    only("wt-aggregate", Sequential("vs <= (v, [w|longer]);")),
    of("name", Sequential("b <= [c|absent];")),
    of("name", Declarations("signal s : [bit|absent];")),
    only("sig", Architecture("o <= [i|o];")),
    // Drivers (Remark 4).
    of("single-driver", Concurrent("p <= q; [b <= c|p <= q];")),
    of("single-driver", Concurrent("v($L) <= p; v([$H|$L]) <= q;")),
    of("single-driver", Concurrent("v($L) <= p; v([$H|m]) <= q;")),
    of(
        "single-driver",
        Concurrent("each : for k in $L to $H generate v([k|$L]) <= p; end generate;"),
    ),
    of("single-driver", Maps("port map (o => v($L)); v([$H|$L]) <= p")),
];
