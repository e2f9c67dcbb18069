-- As printed, the first assignment would leave an event in every round.
entity top is
  port (
    a : in boolean;
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  process (a)
  begin
    y <= 1;
    y <= 0;
  end process;
end architecture rtl;
