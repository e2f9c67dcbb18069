-- §1.11.7 and Appendix B have both patterns. L3 fails in its check for missing cases, and refuses.
bool main = match 3`2 { case '0 x' => false case -1 => true }
