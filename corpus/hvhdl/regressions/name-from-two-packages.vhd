-- Each `size` hides the other.
package p is
  constant size : natural := 1;
end package p;

package q is
  constant size : natural := 2;
end package q;

use work.p.all;
use work.q.all;
entity top is
  port (
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  y <= size;
end architecture rtl;
