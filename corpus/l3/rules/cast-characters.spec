-- A character is cast by its code, except to and from Booleans and strings.
bool list truths = list {[#"t"], [#"y"]}
string alone = [#"k"]
nat * bits(4) codes = ([#"A"], [#"A"])
char initial = [false]
char only = ["k"]
char * char coded = ([0n66], [0x43`8])
