-- As printed, the first and the last iteration would be skipped.
entity top is
  port (
    n : in natural;
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  process (n)
    variable sum : natural;
  begin
    sum := 0;
    for i in 1 to n loop
      sum := sum + i;
    end loop;
    y <= sum;
  end process;
end architecture rtl;
