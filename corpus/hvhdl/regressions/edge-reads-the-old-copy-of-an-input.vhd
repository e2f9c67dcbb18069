-- At an edge the input is new already, and its copy is not.
entity sampler is
  port (clk : in bit; a : in boolean; direct, copied : out boolean);
end;

architecture rtl of sampler is
  signal copy : boolean;
begin
  copy <= a;
  process (clk) begin
    if clk'event and clk = '1' then
      direct <= a;
      copied <= copy;
    end if;
  end process;
end;
