-- Both forms of if, each with both outcomes. The last assignment wins.
entity top is
  port (
    a : in boolean;
    y, z : out natural
  );
end entity top;

architecture rtl of top is
begin
  process (a)
  begin
    y <= 1;
    if a then
      y <= 2;
    end if;
    if a then
      z <= 3;
    else
      null;
      z <= 4;
    end if;
  end process;
end architecture rtl;
