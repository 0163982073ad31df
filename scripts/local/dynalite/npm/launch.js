// Serves dynalite on a loopback port, prints the port, and lives as long as its stdin is open.
// The arguments are the data folder, empty to keep the data in memory, and the port to try first.
'use strict'

const { once } = require('node:events')
const { setTimeout: sleep } = require('node:timers/promises')
const dynalite = require('dynalite')
const { Level } = require('level')

// The pipe closes however the parent ends, kill -9 included. Every acknowledged write is already
// with the operating system, so there is nothing to flush.
process.stdin.on('close', () => process.exit(0)).resume()
// The terminal signals the whole process group. What follows is for the parent to decide.
process.on('SIGINT', () => {}).on('SIGHUP', () => {})

/**
 * Waits for the dynalite of a stack that was just killed to let go of the folder.
 * @param {string} path
 * @returns {Promise<void>}
 */
async function waitUntilUnlocked (path) {
  const deadline = Date.now() + 10_000
  for (;;) {
    const db = new Level(path)
    try {
      await db.open()
      return await db.close()
    } catch (/** @type {any} */ error) {
      if (error.cause?.code !== 'LEVEL_LOCKED' || Date.now() > deadline) throw error.cause ?? error
      await sleep(50)
    }
  }
}

/**
 * @param {string | undefined} path
 * @param {number} lastPort
 * @returns {Promise<void>}
 */
async function serve (path, lastPort) {
  if (path) await waitUntilUnlocked(path)
  const server = dynalite({ path, createTableMs: 0, deleteTableMs: 0, updateTableMs: 0 })
  // By default Node closes an idle connection after 5 s, possibly just as a client reuses it.
  server.keepAliveTimeout = 0
  server.headersTimeout = 0
  server.requestTimeout = 0
  const listen = (/** @type {number} */ port) => once(server.listen({ host: '127.0.0.1', port, backlog: 4096 }), 'listening')
  await listen(lastPort).catch(() => listen(0))
  console.log(/** @type {import('node:net').AddressInfo} */ (server.address()).port)
}

serve(process.argv[2] || undefined, Number(process.argv[3])).catch((/** @type {Error} */ error) => {
  console.error(error.message)
  process.exit(1)
})
