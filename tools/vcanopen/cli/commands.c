// SPDX-License-Identifier: GPL-2.0
/* The subcommands: what each takes, and its help. */

#include <limits.h>

#include "commands.h"

#define ABOUT_ITEMS \
	"ITEM is a signal; one of nmt_state, node_id, bitrate, model, powered,\n" \
	"factory_reset, can_state, tx_errors, rx_errors and read_events; an entry as\n" \
	"INDEX.SUB in hex; or stored.INDEX.SUB.\n"

#define ABOUT_STEPS \
	"  --at TIME   make it a step of the timeline, this long after the end of \"up\";\n" \
	"              +TIME counts from now\n"

#define ABOUT_LOGS \
	"LOG is from candump, or PEAK TRC, Vector ASC, IXXAT text, pcap or pcapng, and -\n" \
	"is the standard input. -i picks one of its buses, by name or channel number.\n"

#define ABOUT_REVIEWS \
	"  --bench FILE   take names, sizes and mappings from the nodes of this bench\n" \
	"  --events FILE  what \"run --events\" or \"events --json\" has written beside the log\n" \
	"  --allow RULE   turn this rule off; may be repeated\n"

const struct command commands[] = {
	{
		"run", NULL, 0, 0, "",
		"[OPTION...] [-- COMMAND...]",
		"run a command that has simulated devices on can0",
		"Without --bench, can0 is up with the nodes \"temp\" (8412) and \"valves\" (8640).\n"
		"It needs no root and no CAN on the host.\n"
		"\n"
		"  --bench FILE             the buses and nodes to start with\n"
		"  --engine qemu|native     a guest with the module (the default), or this machine\n"
		"                           at full speed; VCANOPEN_ENGINE changes the default\n"
		"  --name NAME              by which \"attach\" finds this run\n"
		"  --seed N                 for chance and noise on every bus\n"
		"  --log FILE               write every frame, in candump's log format\n"
		"  --events FILE            write the fault hits and other events, as JSON\n"
		"  --lint                   fail if \"lint\" finds a mistake of the master\n"
		"  --allow RULE             but for this rule; may be repeated\n"
		"  --report FILE            write what \"report\" makes of the run, as HTML\n"
		"  --timeout TIME           give up after this much of the host's time, as in 90s\n"
		"\n"
		"Only a guest has these:\n"
		"  --kernel NAME            5.10, 6.1, 6.12 (the default), newest or debug\n"
		"  --clock real|virtual     virtual skips idle time, and repeats (default real)\n"
		"\n"
		"The native engine has no need of these, and ignores them:\n"
		"  --rw DIR                 let the guest write there too; may be repeated\n"
		"  --memory SIZE            the guest's, as in 512M (default 1G; debug 2G)\n"
		"  --user                   run the command as you, not as the guest's root\n"
		"  --forward PORT           open its TCP port on 127.0.0.1; may be repeated\n"
		"  --reach PORT|PATH        let it reach this TCP port or Unix socket; likewise\n"
		"\n"
		"Exit status: the command's; 1 a finding of --lint; 2 wrong usage; 124 timed out;\n"
		"125 the run failed; 126 the command cannot be run; 127 it was not found.\n",
		"--bench rig.ini --clock virtual -- ./my-tests",
		run_main,
	}, {
		"serve", NULL, 0, 0, "",
		"[BENCH] [OPTION...]",
		"run a bench for masters on other systems, until a signal",
		"Without BENCH, it has can0 with the nodes \"temp\" (8412) and \"valves\" (8640).\n"
		"Once they have booted it prints a line for each way in, and then \"ready\".\n"
		"HOST is 127.0.0.1 unless given, and port 0 picks a free one. slcan and --join\n"
		"reach the first bus. Other commands reach the bench through \"attach\".\n"
		"\n"
		"  --slcan [HOST:]PORT       speak slcan on this TCP port\n"
		"  --socketcand [HOST:]PORT  speak the protocol of socketcand on this one\n"
		"  --pty PATH                speak slcan on a terminal, with PATH as a link to it\n"
		"  --join IFACE              put the nodes on this CAN interface; needs BENCH\n"
		"  --name NAME               for \"attach\" (default the process ID)\n"
		"  --seed N                  for chance and noise on every bus\n"
		"  --log FILE                write every frame, in candump's log format\n",
		"rig.ini --slcan 5000",
		serve_main,
	}, {
		"attach", NULL, 0, 0, "",
		"[NAME] [-- COMMAND...]",
		"run a command or a shell beside a running \"run\" or \"serve\"",
		"It has the same buses. NAME is needed only where you have several running; it is\n"
		"their --name, or else their process ID. The exit status is as for \"run\".\n",
		"-- candump can0",
		attach_main,
	}, {
		"up", up_main, 1, 1, "-i --owner --force",
		"BENCH [--owner USER] [--force]",
		"make the buses and nodes of a bench file",
		"It applies all of the file or nothing, and returns once the nodes have booted.\n"
		"A bus that exists keeps its interface, and its nodes are replaced. A bus that the\n"
		"file does not name is IFACE; without -i it is can0, or sim0 beside other CAN\n"
		"interfaces.\n"
		"\n"
		"  --owner USER  let this user change the buses too\n"
		"  --force       replace a bus even if it has another owner\n",
		"rig.ini --owner ci",
	}, {
		"down", down_main, 0, 1, "-i --force",
		"[BENCH] [--force]",
		"remove the buses of a bench file",
		"Without a file, it removes the buses that \"up\" made for this user.\n"
		"-i is as for \"up\".\n"
		"\n"
		"  --force  remove those of other owners too\n",
		"rig.ini",
	}, {
		"add", add_main, 2, INT_MAX, "-i",
		"NAME MODEL|FILE [KEY=VALUE...]",
		"add a node, from a model or from a device's file",
		"FILE is an EDS, DCF, XDD or XDC, or a zip archive with one. If that has\n"
		"several, write FILE.zip:MEMBER.\n"
		"\"vcanopen models\" lists the models and the keys.\n",
		"axis drive.eds id=3",
	}, {
		"del", del_main, 1, 1, "-i",
		"NAME",
		"remove a node",
		"All that it had stored is lost.\n",
		"axis",
	}, {
		"models", models_main, 0, 0, "",
		"",
		"list the built-in models and their options",
		"It needs no module.\n",
		"",
	}, {
		"status", status_main, 0, 0, "-i --json --watch",
		"[--json] [--watch]",
		"show each node's state, ID, heartbeat, errors, signals and faults",
		"  --json   all of it, with every signal\n"
		"  --watch  again whenever it changes, until Ctrl-C\n",
		"--watch",
	}, {
		"get", get_main, 2, 2, "-i --json",
		"NODE ITEM [--json]",
		"print a signal, an attribute or an entry",
		ABOUT_ITEMS
		"Numbers come in decimal, strings as they are, other bytes in hex.\n",
		"temp 1017.0",
	}, {
		"set", set_main, 3, INT_MAX, "-i --at",
		"NODE ITEM VALUE... [--at TIME]",
		"change a signal, an attribute or an entry",
		ABOUT_ITEMS
		"An entry is set as by the device's firmware: it may be read-only, and it\n"
		"triggers PDOs. Put -- before a text that starts with a dash. Hex for a real\n"
		"gives its bits.\n"
		"\n"
		ABOUT_STEPS
		"\n"
		"A signal also takes a source. Each of these may have noise=X and drift=X too:\n"
		"  ramp [from=X] to=X time=TIME\n"
		"  sine mean=X amplitude=X period=TIME\n"
		"  square low=X high=X period=TIME\n"
		"  table points=TIME:X,... [repeat=1] [gain=X] [offset=X]\n"
		"  table file=CSV [column=NAME] [time=NAME] [time_unit=us|ms|s|min|h|d]\n"
		"        [decimal=point|comma] [from=TIME] [to=TIME], and the keys above\n"
		"  follow signal=[BUS/]NODE/SIGNAL [above=X] [below=X] [gain=X] [offset=X]\n"
		"         [delay=TIME] [lag=TIME]\n"
		"  all|any|sum signals=NODE/SIGNAL,..., and the keys of follow\n"
		"  integrate signal=NODE/SIGNAL [gain=X] [start=X] [min=X] [max=X]\n"
		"sum and integrate take products, as in signals=in/flow*in/open,-0.5*out/open.\n",
		"temp temperature1 85.5",
	}, {
		"wait", wait_main, 3, 4, "-i --for --timeout",
		"NODE ITEM [not|above|below] VALUE [--for TIME] [--timeout TIME]",
		"wait until an item has a value",
		ABOUT_ITEMS
		"\n"
		"  --for TIME      the condition must last this long with no break, however short\n"
		"  --timeout TIME  give up after this long, with exit status 124\n",
		"valves nmt_state operational --timeout 5s",
	}, {
		"fault", fault_main, 1, INT_MAX, "-i --at",
		"NODE|bus [FAULT [RULE...]] [--at TIME]",
		"make a node or the wire misbehave",
		"RULE is off, on, or KEY=VALUE words. Without one, it shows the fault's rule and\n"
		"hits; without a FAULT, those of all faults. A wrong key lists the right ones.\n"
		"\n"
		"  after=TIME for=TIME             when it starts, and how long it lasts\n"
		"  skip=N count=N chance=PERCENT   which frames or events it strikes\n"
		"\n"
		ABOUT_STEPS,
		"temp sdo_abort code=06060000 object=6130 count=1",
	}, {
		"pause", pause_main, 0, 0, "-i",
		"",
		"stop the time of the nodes, the wire and the signals",
		"No node then times out while its master stands at a breakpoint. Without -i, it\n"
		"stops all of your buses. \"resume\" or \"up\" lets them go on.\n",
		"",
	}, {
		"resume", resume_main, 0, 0, "-i",
		"",
		"let time go on after \"pause\"",
		"It goes on from where it stood, so nothing is made up for.\n",
		"",
	}, {
		"cancel", cancel_main, 0, 0, "-i",
		"",
		"drop the steps of the timeline that are still to come",
		"What earlier steps have set stays. Without -i, it acts on all of your buses.\n",
		"",
	}, {
		"script", script_main, 1, 2, "-i",
		"NODE [FILE]",
		"give a running node the behaviour of a script",
		"FILE is a Python file with setup(node), or a program that speaks the protocol of\n"
		"scripts. With no FILE, this command speaks it on its own standard streams.\n"
		"It runs until Ctrl-C, or until the node goes. For a script that stays with its\n"
		"node, give script= to \"add\" or in a bench file.\n",
		"battery battery.py",
	}, {
		"events", events_main, 0, 1, "-i --since --follow --json",
		"[NODE] [--since N] [--follow] [--json]",
		"show what happened on a bus",
		"It has SDO writes and aborts, changes of NMT, LSS and error state, edges of the\n"
		"signals that devices drive, EMCYs, fault hits, the steps of the timeline and the\n"
		"failures of scripts. A node with read_events=1 adds its SDO reads.\n"
		"NODE may be \"bus\".\n"
		"The exit status is 1 if the bus has lost some of those that were asked for.\n"
		"\n"
		"  --since N  only those with a number above N\n"
		"  --follow   go on as they happen, until Ctrl-C\n",
		"valves --since 120",
	}, {
		"check", check_main, 1, INT_MAX, "--json --signals",
		"FILE... [--signals] [--json]",
		"show what an EDS, DCF or bench file holds, with warnings",
		"It needs no module. The exit status is 1 if a file cannot be used.\n"
		"\n"
		"  --signals  list each node's signals, with unit and range\n"
		"  --json     one document for each file\n",
		"drive.eds",
	}, {
		"eds", eds_main, 1, 1, "-i",
		"NODE",
		"print a node's EDS",
		"It has the power-on values.\n",
		"temp >8412.eds",
	}, {
		"save", save_main, 1, 1, "-i",
		"NODE",
		"print a node's DCF",
		"It has the node ID and the present values. \"add\" takes it.\n",
		"axis >axis.dcf",
	}, {
		"decode", decode_main, 0, 1, "-i --bench --json",
		"[LOG|-] [--bench FILE] [--json]",
		"say in CANopen's words what happens in a log, or on the bus",
		ABOUT_LOGS
		"With no LOG it watches the bus until Ctrl-C, and shows the hits of faults too.\n"
		"\n"
		"  --bench FILE  take names, types and mappings from the nodes of this bench\n"
		"  --json        one object for each line\n",
		"candump-2026-03-01_101500.log",
	}, {
		"learn", learn_main, 1, INT_MAX, "-i -o --eds --force",
		"LOG... -o DIR [--eds ID=FILE]... [--force]",
		"write a bench that behaves as the nodes in a log did",
		ABOUT_LOGS
		"\n"
		"  -o DIR         where bench.ini and an EDS for each node go\n"
		"  --eds ID=FILE  start from this file for that node, and correct it\n"
		"  --force        replace the files of an earlier run\n",
		"machine.log -o rig",
	}, {
		"compare", compare_main, 1, 1, "-i --bench --json",
		"LOG --bench FILE [--json]",
		"play the master's side of a log to a bench, and list the differences",
		ABOUT_LOGS
		"It needs no module. The exit status is 1 if there is a difference.\n"
		"\n"
		"  --bench FILE  the bench to hold against the log\n"
		"  --json        one document\n",
		"machine.log --bench rig/bench.ini",
	}, {
		"lint", lint_main, 1, 1, "-i --bench --events --allow --json",
		"LOG [--bench FILE] [--events FILE] [--allow RULE]... [--json]",
		"list what the master in a log did wrong",
		ABOUT_LOGS
		"It prints nothing for a sound log. The exit status is 1 if there is a finding.\n"
		"\n"
		ABOUT_REVIEWS
		"  --json         one object for each finding\n",
		"frames.log --bench rig.ini",
	}, {
		"report", report_main, 1, 1, "-i -o --bench --events --allow",
		"LOG [--bench FILE] [--events FILE] [--allow RULE]... -o FILE.html",
		"make one HTML page of a log, with plots, findings and coverage",
		ABOUT_LOGS
		"The page needs no network. With a bench and no events, a replay of the master's\n"
		"frames gives the hits of the bench's faults, and its signals.\n"
		"\n"
		ABOUT_REVIEWS
		"  -o FILE.html   where the page goes\n",
		"frames.log --bench rig.ini -o frames.html",
	}, {
		"explore", NULL, 0, 0, "",
		"[OPTION...] -- COMMAND...",
		"run a command under faults, and find the simplest that break it",
		"A first run with no fault shows what the master uses, and the faults aim there.\n"
		"A run fails if COMMAND does, or if it hangs. It takes the options of \"run\", and:\n"
		"\n"
		"  --runs N           how many to try (default 100)\n"
		"  --faults NAME,...  these, or all, in place of those that soon pass\n"
		"  --jobs N           how many at a time (default: one for each core)\n"
		"  --seed N           another choice of faults, as for each job of a CI matrix\n"
		"  --timeout TIME     a hang (default: 10s and three times the first run)\n"
		"  --lint             a finding of \"lint\" is a failure too\n"
		"  -o DIR             where failing.ini and its report go (default vcanopen-explore)\n"
		"\n"
		"Exit status: 0 all runs passed; 1 it found a failure; 2 wrong usage; 125 COMMAND\n"
		"fails with no fault at all, or no fault can strike.\n",
		"--engine native --bench rig.ini -- ./my-tests",
		explore_main,
	}, {
	}
};
