int hooked(void) { return HOOKED; }
