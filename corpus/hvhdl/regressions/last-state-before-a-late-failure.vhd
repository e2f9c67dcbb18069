-- `up` overflows at the rising edge of cycle 5000, which has changed `parity` too.
entity counter is
  port (clk : in bit);
end;

architecture rtl of counter is
  signal up, copy : natural range 0 to 5000;
  signal parity : boolean;
begin
  process (clk) begin
    if clk'event and clk = '1' then
      parity <= not parity;
      up <= up + 1;
    end if;
  end process;
  copy <= up;
end;
