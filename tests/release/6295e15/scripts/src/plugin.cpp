int plugin() { return 6; }
