#!/usr/bin/env node
import '../dist/bin/pipeloom.js';
