-- Places and transitions of a synchronous time Petri net. A transition gets ready at the falling
-- edge, and tokens move at the rising edge.

package net is
  subtype weight is natural range 0 to 3;
  type weights is array (positive range <>) of weight;
  type arc is (taking, testing, inhibiting);
  type arcs is array (positive range <>) of arc;
end;

library ieee;
use ieee.std_logic_1164.all;
use work.net.all;

entity place is
  generic (producers, consumers : positive; capacity : natural);
  port (
    clk, rst : in std_logic;
    initial : in natural range 0 to capacity;
    gains : in weights(1 to producers);
    produced : in std_logic_vector(1 to producers);
    kinds : in arcs(1 to consumers);
    costs : in weights(1 to consumers);
    consumed : in std_logic_vector(1 to consumers);
    offers, grants : out std_logic_vector(1 to consumers);
    marked : out std_logic);
end;

architecture rtl of place is
  signal tokens, staying : natural range 0 to capacity;
begin
  marked <= '0' when tokens = 0 else '1';

  each : for k in kinds'range generate
    offers(k) <= '1' when tokens >= costs(k) xor kinds(k) = inhibiting else '0';
  end generate;

  -- An earlier consumer has priority over a later one.
  process (tokens, kinds, costs, consumed)
    variable left : natural range 0 to capacity;
  begin
    left := tokens;
    grants <= (others => '1');
    for k in kinds'range loop
      if kinds(k) = taking and left < costs(k) then
        grants(k) <= '0';
      elsif kinds(k) = taking and consumed(k) = '1' then
        left := left - costs(k);
      end if;
    end loop;
    staying <= left;
  end process;

  process (clk, rst, initial)
    variable total : natural;
  begin
    if rst = '0' then
      tokens <= initial;
    elsif rising_edge(clk) then
      total := staying;
      for k in gains'range loop
        if produced(k) = '1' then
          total := total + gains(k);
        end if;
      end loop;
      tokens <= total;
    end if;
  end process;
end;

library ieee;
use ieee.std_logic_1164.all;

entity transition is
  generic (places : positive; earliest : natural := 0; latest : natural := 7);
  port (
    clk, rst : in std_logic;
    condition : in std_logic := '1';
    offers, grants : in std_logic_vector(1 to places);
    fired : out std_logic);
end;

architecture rtl of transition is
  constant unanimous : std_logic_vector(1 to places) := (others => '1');
  signal waited : natural range 0 to latest + 1;
  signal ready, firing : boolean;
begin
  firing <= ready and grants = unanimous;
  fired <= '1' when firing else '0';

  process (clk, rst)
  begin
    if rst = '0' then
      ready <= false;
      waited <= 0;
    elsif falling_edge(clk) then
      ready <= offers = unanimous and condition = '1' and waited > earliest - 1 and waited <= latest;
      if firing or offers /= unanimous then
        waited <= 0;
      elsif waited <= latest then
        waited <= waited + 1;
      end if;
    end if;
  end process;
end;
