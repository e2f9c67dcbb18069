//! A long program with one place that a misreading touches.

use serde_json::json;

use crate::long::Chain;

pub const CHAIN: Chain = Chain {
    fault: "downto-loop-ascends",
    pieces: &[
        "\
entity chain is
  port (clk : in bit; x0 : in bit_vector(0 to 3); y : out bit_vector(0 to 3));
end;

architecture rtl of chain is
",
        "  signal x# : bit_vector(0 to 3);
",
        "\
begin
",
        "  -- Stage # clears the last bit that it finds set, and inverts the rest.
  stage#: process (x@)
    variable v : bit_vector(0 to 3);
  begin
    v := x@;
    for i in ? loop
      if x@(i) = '1' then
        v := x@;
        v(i) := '0';
      end if;
    end loop;
    x# <= not v;
  end process;
",
        "  y <= x@ when rising_edge(clk);
end;
",
    ],
    operations: ["0 to 3", "3 downto 0"],
    run: |_| json!({"random": 1, "steps": 4}),
};
