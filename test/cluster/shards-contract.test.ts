import { describeClusterContract } from './contract.js'

describeClusterContract(
  'two shards of two replicas',
  ['1/2', '2/2', '2/2', '1/2'].map((shard) => ['--shard', shard, '--workers', '1']),
)
