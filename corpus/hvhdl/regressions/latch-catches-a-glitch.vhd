-- `pulse` is true for one round after `a` rises, and never in a stable state.
entity glitch is
  port (a : in boolean; seen : out boolean);
end;

architecture rtl of glitch is
  signal late, pulse : boolean;
begin
  late <= a;
  pulse <= a and not late;
  process (pulse) begin
    if pulse then
      seen <= true;
    end if;
  end process;
end;
