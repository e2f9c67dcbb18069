-- Nothing but the input bounds the loop, which fails when `total` passes 1000.
entity triangle is
  port (n : in natural; sum : out natural);
end;

architecture rtl of triangle is
begin
  process (n)
    variable total : natural range 0 to 1000;
  begin
    total := 0;
    for i in 1 to n loop
      total := total + i;
    end loop;
    sum <= total;
  end process;
end;
