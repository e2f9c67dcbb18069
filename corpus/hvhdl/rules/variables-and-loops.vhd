-- Running sums. A variable changes at once, and a signal after the round.
package types is
  type row_t is array (2 to 4) of natural range 0 to 20;
end package types;

use work.types.all;
entity top is
  port (
    a : in row_t;
    sums : out row_t
  );
end entity top;

architecture rtl of top is
begin
  process (a)
    variable total : natural;
    variable partial : row_t;
  begin
    total := 0;
    for i in a'range loop
      total := total + a(i);
      partial(i) := total;
      sums(i) <= partial(i);
    end loop;
  end process;
end architecture rtl;
