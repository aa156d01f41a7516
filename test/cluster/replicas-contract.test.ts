import { describeClusterContract } from './contract.js'

describeClusterContract('two replicas', [[], []])
