// A hidden tab's own timers slow to one a minute. A worker's do not, so an alarm is never late.
setInterval(() => postMessage("tick"), 500);
