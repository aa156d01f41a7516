// The package is pinned: from 1.6 on, which brings its own types, it crashes Node 20.
declare module 'fs-native-extensions' {
  export function tryLock(fd: number, options?: { shared: boolean }): boolean
  export function waitForLock(fd: number, options?: { shared: boolean }): Promise<void>
  export function unlock(fd: number): void
}
