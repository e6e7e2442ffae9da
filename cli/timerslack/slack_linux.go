package timerslack

// #include <sys/prctl.h>
// __attribute__((constructor)) static void slacken(void) { prctl(PR_SET_TIMERSLACK, 500000UL, 0, 0, 0); }
import "C"
