/* Shows one screen after another on a terminal. */
#ifndef TOOLS_STATUS_REPAINT_H
#define TOOLS_STATUS_REPAINT_H

/*
 * Writes over the old screen on standard output, which flickers less than
 * clearing it. Lines that do not fit are left out, or the state would scroll
 * out at the top.
 */
void repaint(const char *text);

#endif
