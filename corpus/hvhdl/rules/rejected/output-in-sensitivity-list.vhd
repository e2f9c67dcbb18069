-- A sensitivity list has input ports and signals only.
entity top is
  port (
    y : out boolean
  );
end entity top;

architecture rtl of top is
begin
  process (y)
  begin
    y <= true;
  end process;
end architecture rtl;
