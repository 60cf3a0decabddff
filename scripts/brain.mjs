#!/usr/bin/env node
// The launcher's earlier name, which links and clients' configurations still hold.
import "./brain.cjs";
