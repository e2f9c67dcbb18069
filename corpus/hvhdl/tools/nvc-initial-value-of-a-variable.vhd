-- NVC 1.22 does not check this initial value.
entity top is
  port (a : in bit);
end;

architecture rtl of top is
begin
  process (a)
    variable x : natural range 0 to 3 := 3 + 1;
  begin
  end process;
end;
