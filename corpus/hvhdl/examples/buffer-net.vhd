-- A Petri net for a buffer of two slots. The transition `put` moves a token from the place `free`
-- to the place `held`, and `take` moves it back.
--
-- Transitions decide on the falling edge, and places move their tokens on the rising edge after.
library ieee;
use ieee.std_logic_1164.all;

entity place is
  generic (
    capacity : positive;
    initial_tokens : natural := 0
  );
  port (
    clock, reset_n : in std_logic;
    gain, lose : in boolean;
    marked : out boolean
  );
end entity place;

architecture rtl of place is
  signal tokens : natural range 0 to capacity;
begin
  process (clock, reset_n)
  begin
    if reset_n = '0' then
      tokens <= initial_tokens;
    elsif rising_edge(clock) then
      if gain and not lose then
        tokens <= tokens + 1;
      elsif lose and not gain then
        tokens <= tokens - 1;
      end if;
    end if;
  end process;

  marked <= tokens > 0;
end architecture rtl;

library ieee;
use ieee.std_logic_1164.all;

entity transition is
  port (
    clock, reset_n : in std_logic;
    enabled, condition : in boolean;
    fired : out boolean
  );
end entity transition;

architecture rtl of transition is
begin
  fired <= false when reset_n = '0' else enabled and condition when falling_edge(clock);
end architecture rtl;

library ieee;
use ieee.std_logic_1164.all;

entity buffer_net is
  generic (
    slots : positive := 2
  );
  port (
    clock, reset_n : in std_logic;
    offer, demand : in boolean
  );
end entity buffer_net;

architecture net of buffer_net is
  signal has_room, has_item, putting, taking : boolean;
begin
  free: entity work.place
    generic map (
      slots,
      slots
    )
    port map (
      clock,
      reset_n,
      taking,
      putting,
      has_room
    );
  held: entity work.place
    generic map (
      slots
    )
    port map (
      clock,
      reset_n,
      putting,
      taking,
      has_item
    );
  put: entity work.transition
    port map (
      clock,
      reset_n,
      has_room,
      offer,
      putting
    );
  take: entity work.transition
    port map (
      clock,
      reset_n,
      has_item,
      demand,
      taking
    );
end architecture net;
