import { sharedServer } from '../server/http.js'
import { describeContract } from './contract.js'

const server = sharedServer()
describeContract(() => server.url)
