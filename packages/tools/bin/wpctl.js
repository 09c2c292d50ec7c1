#!/usr/bin/env node
import { main } from '../../../lib/wpctl.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('wpctl', main);
