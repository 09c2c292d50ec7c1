#!/usr/bin/env node
import { main } from '../../../lib/pw-link.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-link', main);
