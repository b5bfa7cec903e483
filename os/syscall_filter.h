/* The system calls that a running daemon needs, as a seccomp allow-list. */
#ifndef OS_SYSCALL_FILTER_H
#define OS_SYSCALL_FILTER_H

/* From now on any other call ends the process with SIGSYS. 0 or -errno. */
int syscall_filter_enter(void);

#endif
