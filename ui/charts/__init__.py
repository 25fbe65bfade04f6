"""One description of a chart, and the frame that shows it on screen and saves it to a file."""
