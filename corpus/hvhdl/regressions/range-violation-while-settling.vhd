-- `gap` is 0 in every stable state, and would be -1 for one round after `a` falls.
entity settling is
  port (a : in natural range 0 to 3; gap : out natural range 0 to 3);
end;

architecture rtl of settling is
  signal late : natural range 0 to 3;
begin
  late <= a;
  gap <= a - late;
end;
