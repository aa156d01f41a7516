import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { nkeys } from '@nats-io/transport-node'
import { expect, it } from 'vitest'
import { outcomeOf, send } from '../server/http.js'
import { fileWith, scratch } from '../support/database.js'
import { runCli } from '../support/server.js'
import { describeWithPackage } from '../support/system-package.js'
import { describeWithNats, natsFor, startNode } from './nats.js'

async function expectJoining(...args) {
  const { url } = await startNode(args)
  expect(outcomeOf(await send(url, '/indexes/notes', { method: 'PUT', body: {} }))).toBe('201')
}

async function refusalOf(...args) {
  const { code, stderr } = await runCli(['serve', '--port', '0', '--data', scratch(), ...args])
  expect(code).toBe(1)
  return stderr
}

function jwt(issuer, subject, nats) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } }
  const text = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`
  return `${text}.${Buffer.from(issuer.sign(Buffer.from(text))).toString('base64url')}`
}

const UNLIMITED = { subs: -1, data: -1, payload: -1 }

function credentialsFile(account) {
  const user = nkeys.createUser()
  const section = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`
  const token = jwt(account, user, { type: 'user', ...UNLIMITED })
  return fileWith(
    'node.creds',
    section('NATS USER JWT', token) + section('USER NKEY SEED', Buffer.from(user.getSeed())),
  )
}

/** The configuration of a server that knows `account` and lets it use JetStream. */
function operatorConfiguration(account) {
  const [operator, system] = [nkeys.createOperator(), nkeys.createAccount()]
  const limits = { ...UNLIMITED, conn: -1, imports: -1, exports: -1, wildcards: true }
  const entry = (known, more) =>
    `${known.getPublicKey()}: ${jwt(operator, known, { type: 'account', limits: { ...limits, ...more } })}`
  const storage = { mem_storage: -1, disk_storage: -1, streams: -1, consumer: -1 }
  const lines = [
    `operator: ${jwt(operator, operator, { type: 'operator' })}`,
    `system_account: ${system.getPublicKey()}`,
    'resolver: MEMORY',
    `resolver_preload: {\n${entry(system)}\n${entry(account, storage)}\n}`,
  ]
  return fileWith('nats.conf', lines.join('\n'))
}

describeWithNats('a node', (program) => {
  it('joins with a token', async () => {
    const { urls } = await natsFor(program, 1, ['--auth', 'open sesame'])
    const as = (token) => ['--nats', urls.replace('//', `//${token}@`)]
    const [wrong] = await Promise.all([refusalOf(...as('guess')), expectJoining(...as('open%20sesame'))])
    expect(wrong).toMatch(/Authorization/)
    expect(wrong).not.toContain('guess')
  })

  it('joins with a credentials file', async () => {
    const account = nkeys.createAccount()
    const { urls } = await natsFor(program, 1, ['--config', operatorConfiguration(account)])
    const as = (file) => ['--nats', urls, '--nats-creds', file]
    const refusals = await Promise.all([
      refusalOf(...as(credentialsFile(nkeys.createAccount()))),
      refusalOf(...as(fileWith('node.creds', 'something else\n'))),
      expectJoining(...as(credentialsFile(account))),
    ])
    expect(refusals).toEqual([expect.stringMatching(/Authorization/), expect.stringMatching(/credentials/), undefined])
  })

  describeWithPackage({ name: 'openssl' }, 'behind TLS', (openssl) => {
    function selfSigned() {
      const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratch(), name))
      const request =
        'req -x509 -nodes -newkey rsa:2048 -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1'
      execFileSync(openssl, [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' })
      return { key, cert, serving: ['--tls', '--tlscert', cert, '--tlskey', key] }
    }

    it('joins with a password, and says what is wrong without it or the authority', async () => {
      const { cert, serving } = selfSigned()
      const { urls } = await natsFor(program, 1, [...serving, '--user', 'node', '--pass', 'p@ss'])
      const as = (password) => ['--nats', urls.replace('nats://', `tls://node:${password}@`)]
      const [untrusted, wrong] = await Promise.all([
        refusalOf(...as('p%40ss')),
        refusalOf(...as('guess'), '--nats-ca', cert),
        expectJoining(...as('p%40ss'), '--nats-ca', cert),
      ])
      expect([untrusted, wrong]).toEqual([expect.stringMatching(/certificate/), expect.stringMatching(/Authorization/)])
      expect(untrusted + wrong).not.toMatch(/p%40ss|p@ss|guess/)
    })

    it('joins with a certificate of its own', async () => {
      const [server, client] = [selfSigned(), selfSigned()]
      const { urls } = await natsFor(program, 1, [...server.serving, '--tlsverify', '--tlscacert', client.cert])
      const trusting = ['--nats', urls, '--nats-ca', server.cert]
      const [without] = await Promise.all([
        refusalOf(...trusting),
        expectJoining(...trusting, '--nats-cert', client.cert, '--nats-key', client.key),
      ])
      expect(without).toMatch(/--nats-cert|certificate/)
    })
  })
})
