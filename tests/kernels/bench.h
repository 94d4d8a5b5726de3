/* SPDX-License-Identifier: MIT */

#pragma once

/* Prints a Markdown table of each tier's time on one thread, for the workloads
 * whose names match the shell pattern @selection. Returns how many did. */
int bench_run (const char *selection, const char *photograph_path);
