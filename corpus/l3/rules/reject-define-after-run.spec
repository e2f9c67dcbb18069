define A = nothing
define Run
define B = nothing
