-- `clear` is tested first, so it is the reset, and `preset` is an input.
entity top is
  port (
    clock, clear, preset : in bit;
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  process (clock, clear, preset)
  begin
    if clear = '1' then
      y <= 1;
    elsif preset = '1' then
      y <= 2;
    elsif clock'event and clock = '1' then
      y <= 3;
    end if;
  end process;
end architecture rtl;
