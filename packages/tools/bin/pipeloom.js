#!/usr/bin/env node
import '../../../lib/pipeloom.js';
