-- A pedestrian crossing. A request stops the cars once they have had green for long enough.
library ieee;
use ieee.std_logic_1164.all;

entity crossing is
  generic (
    green_time : positive := 2;
    walk_time : positive := 2
  );
  port (
    clock, reset_n : in std_logic;
    request : in std_logic;
    lamps : out std_logic_vector(2 downto 0); -- red, amber, green
    walk : out std_logic
  );
end entity crossing;

architecture rtl of crossing is
  type phase_t is (green, amber, red);
  signal phase : phase_t;
  signal elapsed : natural range 0 to green_time + walk_time;
begin
  control: process (clock, reset_n)
  begin
    if reset_n = '0' then
      phase <= green;
      elapsed <= 0;
    elsif rising_edge(clock) then
      case phase is
        when green =>
          if elapsed < green_time then
            elapsed <= elapsed + 1;
          elsif request = '1' then
            phase <= amber;
          end if;
        when amber =>
          phase <= red;
          elapsed <= 1;
        when red =>
          if elapsed < walk_time then
            elapsed <= elapsed + 1;
          else
            phase <= green;
            elapsed <= 0;
          end if;
      end case;
    end if;
  end process control;

  with phase select lamps <= "001" when green, "010" when amber, "100" when red;
  walk <= '1' when phase = red else '0';
end architecture rtl;
