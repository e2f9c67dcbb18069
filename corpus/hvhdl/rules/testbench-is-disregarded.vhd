-- A unit outside the subset does no harm while the top level does not use it.
package tools is
  constant limit : natural := 3;
  constant period : time := 10 ns;
  function twice (n : natural) return natural;
end package tools;

package body tools is
  function twice (n : natural) return natural is
  begin
    return 2 * n;
  end function twice;
end package body tools;

use work.tools.all;
entity top is
  port (
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  y <= limit;
end architecture rtl;

entity bench is
end entity bench;

architecture sim of bench is
  signal y : natural;
begin
  u : entity work.top port map (y);
  process begin wait for 1 ns; report integer'image(y); wait; end process;
end;
