-- An input port is read-only.
entity top is
  port (
    a : in boolean
  );
end entity top;

architecture rtl of top is
begin
  a <= true;
end architecture rtl;
