#!/usr/bin/env node
import { main } from '../../../lib/pw-cli.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-cli', main);
