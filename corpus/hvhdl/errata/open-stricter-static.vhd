-- VHDL tools would give t the default value of s.
entity top is
end;

architecture rtl of top is
  signal s : boolean;
  signal t : boolean := s;
begin
end;
