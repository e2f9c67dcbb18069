-- Table 1 has this row. The release of 2018 stops with an error.
construct colour { Red, Green, Blue }

bool list truths = list {[Red], [Green], [Blue]}
