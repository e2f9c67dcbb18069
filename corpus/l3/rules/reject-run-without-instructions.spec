define Run
