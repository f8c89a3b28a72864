# SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)
# "make test T=host/spec" holds mpls_protect.h to this, and "T=api/policies" the module.
#
# Linux 6.12's generator has no words for two things, so they are said like this:
# - A list's min-len is the size of one item, and its doc is "Up to CONSTANT items."
# - In a request, a nest of SET takes only the subset SET-in-COMMAND, or else SET-in-request,
#   if there is one.

name: mpls_protect
protocol: genetlink-legacy
version: 1
kernel-policy: split
uapi-header: mpls_protect.h
c-family-name: mprot-family-name
c-version-name: mprot-family-version
cmd-cnt-name: --mprot-cmd-max
cmd-max-name: mprot-cmd-max

doc: |
  MPLS protection switching. A binding (lsp) uses groups, a group selects one of
  its paths, and a path fails with its triggers. Times are in microseconds unless
  stated. Lists of labels are outermost first.

definitions:
  - { type: const, name-prefix: mprot-, name: revision, value: 5 }
  - { type: const, name-prefix: mprot-, name: max-name, value: 63 }
  - { type: const, name-prefix: mprot-, name: max-labels, value: 16 }
  - { type: const, name-prefix: mprot-, name: max-paths, value: 16 }
  - { type: const, name-prefix: mprot-, name: max-triggers, value: 16 }
  - { type: const, name-prefix: mprot-, name: max-overrides, value: 32 }
  - { type: const, name-prefix: mprot-, name: max-branches, value: 256 }
  - { type: const, name-prefix: mprot-, name: max-route-hops, value: 256 }
  - { type: const, name-prefix: mprot-, name: max-binding-size, value: 30000 }
  - { type: const, name-prefix: mprot-, name: max-sources, value: 32 }
  - { type: const, name-prefix: mprot-, name: max-targets, value: 64 }
  - { type: const, name-prefix: mprot-, name: max-sessions, value: 16000 }
  - { type: const, name-prefix: mprot-, name: max-bulk, value: 4096 }
  - { type: const, name-prefix: mprot-, name: max-map, value: 3072 }
  - { type: const, name-prefix: mprot-, name: max-key, value: 20 }
  - { type: const, name-prefix: mprot-, name: max-hmac-key, value: 64 }
  - { type: const, name-prefix: mprot-, name: mep-len, value: 12 }
  - { type: const, name-prefix: mprot-, name: min-window, value: 16 }
  - { type: const, name-prefix: mprot-, name: max-window, value: 16384 }
  - { type: const, name-prefix: mprot-, name: min-loss, value: 10 }
  - { type: const, name-prefix: mprot-, name: max-loss, value: 200000 }
  - { type: const, name-prefix: mprot-, name: max-punt-labels, value: 32 }
  - { type: const, name-prefix: mprot-, name: max-punt-rewritten, value: 7 }
  - { type: const, name-prefix: mprot-, name: max-punt-echo, value: 16000 }
  - { type: const, name-prefix: mprot-, name: max-punt-quote, value: 1280 }
  - { type: const, name-prefix: mprot-, name: max-punt-rate, value: 100000 }
  - { type: const, name-prefix: mprot-, name: default-punt-rate, value: 1000 }
  - { type: const, name-prefix: mprot-, name: default-source-rate, value: 100 }
  - { type: const, name-prefix: mprot-, name: max-time, value: 3600000000 }
  - { type: const, name-prefix: mprot-, name: min-bfd-interval, value: 250 }
  - { type: const, name-prefix: mprot-, name: min-probe-interval, value: 3300 }
  - { type: const, name-prefix: mprot-, name: max-bfd-interval, value: 60000000 }
  - { type: const, name-prefix: mprot-, name: min-notify-interval, value: 1000 }
  - { type: const, name-prefix: mprot-, name: min-timeout, value: 4000 }
  - { type: const, name-prefix: mprot-, name: min-resync, value: 10000 }
  - { type: const, name-prefix: mprot-, name: min-loss-window, value: 100000 }
  - { type: const, name-prefix: mprot-, name: min-loss-interval, value: 1000 }
  - { type: const, name-prefix: mprot-, name: min-damping, value: 1000 }
  - { type: const, name-prefix: mprot-, name: max-clock-skew, value: 10000000 }
  - { type: const, name-prefix: mprot-, name: min-psc-rapid, value: 1000 }
  - { type: const, name-prefix: mprot-, name: max-psc-rapid, value: 100000 }
  - { type: const, name-prefix: mprot-, name: min-psc-refresh, value: 100000 }
  - { type: const, name-prefix: mprot-, name: default-psc-rapid, value: 3300 }
  - { type: const, name-prefix: mprot-, name: default-psc-refresh, value: 5000000 }
  - { type: const, name-prefix: mprot-, name: min-carrier-poll, value: 250 }
  - { type: const, name-prefix: mprot-, name: default-carrier-poll, value: 800 }
  - { type: const, name-prefix: mprot-, name: default-bfd-interval, value: 10000 }
  - { type: const, name-prefix: mprot-, name: default-probe-interval, value: 1000000 }
  - { type: const, name-prefix: mprot-, name: default-wtr, value: 300000000 }
  - { type: const, name-prefix: mprot-, name: default-notify-interval, value: 10000 }
  - { type: const, name-prefix: mprot-, name: default-notify-duration, value: 1000000 }
  - { type: const, name-prefix: mprot-, name: default-notify-refresh, value: 1000000 }
  - { type: const, name-prefix: mprot-, name: default-timeout, value: 50000 }
  - { type: const, name-prefix: mprot-, name: default-resync, value: 500000 }
  - { type: const, name-prefix: mprot-, name: default-loss-window, value: 5000000 }
  - { type: const, name-prefix: mprot-, name: default-bfd-multiplier, value: 3 }
  - { type: const, name-prefix: mprot-, name: default-idle-diag, value: 9 }
  - { type: const, name-prefix: mprot-, name: default-cccv-idle-diag, value: 31 }
  - { type: const, name-prefix: mprot-, name: default-window, value: 4096 }
  - { type: const, name-prefix: mprot-, name: default-loss, value: 10000 }
  - { type: const, name-prefix: mprot-, name: default-damping-factor, value: 64 }
  - { type: const, name-prefix: mprot-, name: default-fis-port, value: 1021 }
  - { type: const, name-prefix: mprot-, name: default-fis-channel, value: 0x7ff8 }
  - { type: const, name-prefix: mprot-, name: owner-operator, value: 0 }
  - { type: const, name-prefix: mprot-, name: owner-sync, value: 1 }
  - type: enum
    name: kind
    enum-name: mprot-kind
    name-prefix: mprot-kind-
    entries: [ net, port, trigger, path, group, lsp, notify, ingress ]
  - type: enum
    name: op
    enum-name: mprot-op
    name-prefix: mprot-op-
    entries: [ add, replace, del ]
  - type: enum
    name: cause
    enum-name: mprot-cause
    name-prefix: mprot-cause-
    entries:
      [ config, carrier-lost, carrier-back, admin-down, device-gone, bfd-up, bfd-timeout,
        bfd-peer-down, bfd-peer-admin-down, bfd-never-up, alert, alert-cleared, alert-timeout, fis,
        frs, no-fis, set-fail, set-clear, force, manual, lockout, clear, wtr-expired, preempted,
        released, psc, misconnected, ais, ais-cleared, ais-timeout, traffic-lost, traffic-back,
        unresolved, resolved, no-labels, repair-loop, probe-back, probe-lost, probe-unanswered,
        loss-high, loss-low, loss-unanswered, loss-peer-down, damping-over, key-refused,
        key-accepted, drained, undrained, bfd-clash, bfd-overload, bfd-full-rate ]
  - type: enum
    name: link-state
    enum-name: mprot-link-state
    name-prefix: mprot-link-state-
    entries: [ up, no-carrier, down, missing ]
  - type: enum
    name: trigger-type
    enum-name: mprot-trigger-type
    name-prefix: mprot-trigger-type-
    entries: [ manual, carrier, bfd, alert, fis, ais, claim, traffic, probe, degrade ]
  - type: enum
    name: probe-state
    enum-name: mprot-probe-state
    name-prefix: mprot-probe-state-
    entries: [ unverified, verified, failed ]
  - type: enum
    name: bfd-state
    enum-name: mprot-bfd-state
    name-prefix: mprot-bfd-state-
    entries: [ admin-down, down, init, up ]
  - type: enum
    name: auth
    enum-name: mprot-auth
    name-prefix: mprot-auth-
    entries: [ keyed-sha1, meticulous-sha1, hmac-sha256 ]
  - type: enum
    name: psc-state
    enum-name: mprot-psc-state
    name-prefix: mprot-psc-state-
    entries:
      [ normal, local-lockout, local-backup-failed, remote-lockout, remote-backup-failed,
        local-working-failed, remote-working-failed, local-force, local-manual, remote-force,
        remote-manual, wait-to-restore, do-not-revert, local-working-degraded,
        remote-working-degraded, local-backup-degraded, remote-backup-degraded ]
  - type: enum
    name: command
    enum-name: mprot-command
    name-prefix: mprot-command-
    entries: [ clear, manual, force, lockout ]
  - type: enum
    name: group-state
    enum-name: mprot-group-state
    name-prefix: mprot-group-state-
    entries:
      [ normal, hold-off, protecting, wait-to-restore, do-not-revert, failed, manual, forced,
        lockout ]
  - type: enum
    name: action-type
    enum-name: mprot-action-type
    name-prefix: mprot-action-type-
    entries: [ as, pop, drop, kernel ]
  - type: enum
    name: ttl-propagate
    enum-name: mprot-ttl-propagate
    name-prefix: mprot-ttl-propagate-
    entries: [ disabled, enabled ]
  - type: enum
    name: drop
    enum-name: mprot-drop
    name-prefix: mprot-drop-
    entries:
      [ action, ttl, mtu, no-carrier, truncated, payload, loop, lro, no-memory, transmit,
        no-address, gach-malformed, gach-channel, udp-malformed, udp-ttl, bfd-malformed,
        bfd-no-session, bfd-auth, fis-malformed, fis-no-trigger, preempted, no-inner,
        unknown-inner, standby, duplicate, stale, control-word, misconnected, ais-malformed,
        psc-malformed, no-labels, lm-malformed, lm-rate,
        auth, replay, clock-skew, bfd-clash ]
  - type: enum
    name: punt
    enum-name: mprot-punt
    name-prefix: mprot-punt-
    entries: [ ttl, too-big, echo ]

attribute-sets:
  - name: net
    name-prefix: mprot-a-net-
    doc: The namespace's options and counters.
    attributes:
      - { name: pad, type: pad }
      - { name: fis-port, type: u16, checks: { min: 1 } }
      - { name: fis-channel, type: u16, checks: { min: 0x7ff8, max: 0x7fff } }
      - { name: generation, type: u32 }
      - { name: lsps, type: u32 }
      - { name: drop, type: nest, nested-attributes: drop, multi-attr: true }
      - { name: denied, type: u64 }
      - { name: carrier-poll, type: u32, checks: { max: max-time } }
      - { name: revision, type: u32 }
      - { name: heartbeat, type: u8, checks: { min: 1 } }
      - { name: daemon, type: nest, nested-attributes: daemon, multi-attr: true }
      - { name: owner, type: nest, nested-attributes: owner, multi-attr: true }
  - name: owner
    name-prefix: mprot-a-owner-
    doc: The namespace's generation at one owner's latest change.
    attributes:
      - { name: id, type: u8 }
      - { name: generation, type: u32 }
  - name: daemon
    name-prefix: mprot-a-daemon-
    doc: The program that keeps one owner's objects.
    attributes:
      - { name: owner, type: u8 }
      - { name: running, type: flag }
      - { name: silence, type: u32 }
  - name: drop
    name-prefix: mprot-a-drop-
    doc: Packets dropped for one reason.
    attributes:
      - { name: pad, type: pad }
      - { name: reason, type: u32, enum: drop }
      - { name: packets, type: u64 }
  - name: stats
    name-prefix: mprot-a-stats-
    doc: Packets sent, and their bytes without the link-layer header.
    attributes:
      - { name: pad, type: pad }
      - { name: packets, type: u64 }
      - { name: bytes, type: u64 }
  - name: change
    name-prefix: mprot-a-change-
    doc: An object's latest change of state, or a group's latest switch. The time is in ns.
    attributes:
      - { name: pad, type: pad }
      - { name: time, type: u64 }
      - { name: cause, type: u32, enum: cause }
      - { name: source, type: string, checks: { max-len: max-name } }
      - { name: count, type: u32 }
      - { name: missed, type: u32 }
  - name: hop
    name-prefix: mprot-a-hop-
    doc: A device, a neighbour on it, and the labels to send there.
    attributes:
      - { name: dev, type: string, checks: { max-len: 15 } }
      - { name: via4, type: u32, byte-order: big-endian, display-hint: ipv4 }
      - { name: via6, type: binary, display-hint: ipv6, checks: { exact-len: 16 } }
      - { name: push, type: binary, sub-type: u32, checks: { min-len: 4 },
          doc: Up to max-labels labels. }
      - { name: link, type: u32, enum: link-state }
      - { name: mtu, type: u32 }
      - { name: resolved, type: flag }
      - { name: ip-only, type: flag }
  - name: port
    name-prefix: mprot-a-port-
    doc: A device on which labelled packets are taken.
    attributes:
      - { name: dev, type: string, checks: { max-len: 15 } }
      - { name: missing-ok, type: flag }
      - { name: link, type: u32, enum: link-state }
      - { name: owner, type: u8 }
      - { name: diverted, type: flag }
      - { name: share, type: flag }
      - { name: owners, type: binary }
  - name: trigger
    name-prefix: mprot-a-trigger-
    doc: One fault bit, and what sets it.
    attributes:
      - { name: name, type: string, checks: { max-len: max-name } }
      - { name: type, type: u32, enum: trigger-type }
      - { name: hop, type: nest, nested-attributes: hop }
      - { name: udp, type: flag }
      - { name: in, type: u32, checks: { min: 3, max: 1048575 } }
      - { name: label, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: interval, type: u32, checks: { min: min-bfd-interval, max: max-bfd-interval } }
      - { name: multiplier, type: u8, checks: { min: 1 } }
      - { name: idle-diag, type: u8, checks: { min: 1, max: 31 } }
      - { name: missing-ok, type: flag }
      - { name: failed, type: u8, checks: { max: 1 } }
      - { name: unmonitored, type: flag }
      - { name: unsure, type: flag }
      - { name: change, type: nest, nested-attributes: change }
      - { name: bfd, type: nest, nested-attributes: bfd }
      - { name: mep, type: binary, checks: { exact-len: mep-len } }
      - { name: peer-mep, type: binary, checks: { exact-len: mep-len } }
      - { name: auth, type: u32, enum: auth }
      - { name: key-id, type: u8 }
      - { name: key, type: binary, checks: { min-len: 1 }, doc: Up to max-hmac-key bytes. }
      - { name: timeout, type: u32, checks: { min: min-timeout, max: max-time } }
      - { name: misconnected, type: flag }
      - { name: owner, type: u8 }
      - { name: src4, type: u32, byte-order: big-endian, display-hint: ipv4 }
      - { name: src6, type: binary, display-hint: ipv6, checks: { exact-len: 16 } }
      - { name: share, type: flag }
      - { name: owners, type: binary }
      - { name: from4, type: u32, byte-order: big-endian, display-hint: ipv4 }
      - { name: from6, type: binary, display-hint: ipv6, checks: { exact-len: 16 } }
      - { name: probe, type: nest, nested-attributes: probe }
      - { name: loss, type: u32, checks: { min: min-loss, max: max-loss } }
      - { name: window, type: u32, checks: { min: min-loss-window, max: max-time } }
      - { name: measured, type: nest, nested-attributes: measured }
      - { name: accept-key-id, type: u8 }
      - { name: accept-key, type: binary, checks: { min-len: 1 }, doc: Up to max-hmac-key bytes. }
      - { name: signer, type: nest, nested-attributes: signer }
      - { name: multihop, type: flag }
      - { name: min-ttl, type: u8, checks: { min: 1 } }
      - { name: clash, type: flag }
  - name: bfd
    name-prefix: mprot-a-bfd-
    doc: A BFD session. The discriminators are shown only with CAP_NET_ADMIN.
    attributes:
      - { name: pad, type: pad }
      - { name: state, type: u32, enum: bfd-state }
      - { name: remote-state, type: u32, enum: bfd-state }
      - { name: diag, type: u8 }
      - { name: remote-diag, type: u8 }
      - { name: discr, type: u32 }
      - { name: remote-discr, type: u32 }
      - { name: tx-interval, type: u32 }
      - { name: detection-time, type: u64 }
      - { name: rx-packets, type: u64 }
      - { name: tx-packets, type: u64 }
      - { name: remote-min-tx, type: u32 }
      - { name: remote-min-rx, type: u32 }
      - { name: remote-multiplier, type: u8 }
      - { name: tx-lateness, type: u32 }
      - { name: rx-lateness, type: u32 }
      - { name: cpu, type: u32 }
      - { name: slowed-to, type: u32 }
  - name: probe
    name-prefix: mprot-a-probe-
    doc: An RFC 7746 self-ping that never ends.
    attributes:
      - { name: pad, type: pad }
      - { name: state, type: u32, enum: probe-state }
      - { name: rx-packets, type: u64 }
      - { name: tx-packets, type: u64 }
  - name: measured
    name-prefix: mprot-a-measured-
    doc: Loss, in parts per million, and delay, by RFC 6374.
    attributes:
      - { name: pad, type: pad }
      - { name: tx-loss, type: u32 }
      - { name: rx-loss, type: u32 }
      - { name: delay, type: u32 }
      - { name: tx-packets, type: u64 }
      - { name: tx-lost, type: u64 }
      - { name: rx-packets, type: u64 }
      - { name: rx-lost, type: u64 }
  - name: signer
    name-prefix: mprot-a-signer-
    doc: What has been seen of the router whose messages have to be signed.
    attributes:
      - { name: key-id, type: u8 }
      - { name: clock-skew, type: u32 }
      - { name: refusal, type: u32, enum: drop }
  - name: path
    name-prefix: mprot-a-path-
    doc: A next hop, its tunnel labels and its triggers.
    attributes:
      - { name: name, type: string, checks: { max-len: max-name } }
      - { name: hop, type: nest, nested-attributes: hop }
      - { name: local, type: flag }
      - { name: trigger, type: string, checks: { max-len: max-name }, multi-attr: true }
      - { name: missing-ok, type: flag }
      - { name: failed, type: flag }
      - { name: change, type: nest, nested-attributes: change }
      - { name: stats, type: nest, nested-attributes: stats }
      - { name: exclusive, type: flag }
      - { name: holder, type: string }
      - { name: owner, type: u8 }
      - { name: probe, type: u32, enum: probe-state }
      - { name: degraded, type: flag }
      - { name: damping, type: u32, checks: { min: min-damping, max: max-time } }
      - { name: damping-max, type: u32, checks: { min: min-damping, max: max-time } }
      - { name: damped, type: u32 }
      - { name: drained, type: flag }
  - name: group
    name-prefix: mprot-a-group-
    doc: A working path, its backups, and the choice between them.
    attributes:
      - { name: name, type: string, checks: { max-len: max-name } }
      - { name: path, type: string, checks: { max-len: max-name }, multi-attr: true }
      - { name: hold-off, type: u32, checks: { max: max-time } }
      - { name: wtr, type: u32, checks: { max: max-time } }
      - { name: non-revertive, type: flag }
      - { name: announce, type: string, checks: { max-len: max-name } }
      - { name: command, type: u32, enum: command }
      - { name: state, type: u32, enum: group-state }
      - { name: active, type: string }
      - { name: alarm, type: flag }
      - { name: remaining, type: u32 }
      - { name: lsps, type: u32 }
      - { name: change, type: nest, nested-attributes: change }
      - { name: switch, type: nest, nested-attributes: change }
      - { name: priority, type: u8 }
      - { name: duplicate, type: flag }
      - { name: unprotected, type: flag }
      - { name: sequence, type: u8 }
      - { name: merge, type: flag }
      - { name: window, type: u32, checks: { min: min-window, max: max-window } }
      - { name: resync, type: u32, checks: { min: min-resync, max: max-time } }
      - { name: merged, type: nest, nested-attributes: merged }
      - { name: psc-in, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: psc-push, type: binary, sub-type: u32, checks: { min-len: 4 },
          doc: Up to max-labels labels. }
      - { name: psc, type: nest, nested-attributes: psc }
      - { name: psc-rapid, type: u32, checks: { min: min-psc-rapid, max: max-psc-rapid } }
      - { name: psc-refresh, type: u32, checks: { min: min-psc-refresh, max: max-time } }
      - { name: owner, type: u8 }
      - { name: looped, type: u32 }
      - { name: auth, type: u32, enum: auth }
      - { name: key-id, type: u8 }
      - { name: key, type: binary, checks: { min-len: 1 }, doc: Up to max-hmac-key bytes. }
      - { name: accept-key-id, type: u8 }
      - { name: accept-key, type: binary, checks: { min-len: 1 }, doc: Up to max-hmac-key bytes. }
      - { name: signer, type: nest, nested-attributes: signer }
      - { name: shared, type: u8, checks: { min: 2, max: max-paths } }
      - { name: carrying, type: string, multi-attr: true }
  - name: merged
    name-prefix: mprot-a-merged-
    doc: What a group that merges copies has received.
    attributes:
      - { name: pad, type: pad }
      - { name: delivered, type: u64 }
      - { name: lost, type: u64 }
      - { name: resyncs, type: u64 }
      - { name: missed, type: nest, nested-attributes: missed, multi-attr: true }
  - name: missed
    name-prefix: mprot-a-missed-
    doc: Sequence numbers that one path has not brought.
    attributes:
      - { name: pad, type: pad }
      - { name: path, type: string }
      - { name: packets, type: u64 }
  - name: psc
    name-prefix: mprot-a-psc-
    doc: A group's RFC 6378 session.
    attributes:
      - { name: state, type: u32, enum: psc-state }
      - { name: request, type: u8 }
      - { name: remote-request, type: u8 }
      - { name: mismatch, type: flag }
      - { name: silent, type: flag }
  - name: lsp
    name-prefix: mprot-a-lsp-
    doc: Many bindings, which a request applies all or none of.
    attributes:
      - { name: binding, type: nest, nested-attributes: binding, multi-attr: true }
      - { name: owner, type: u8 }
  - name: binding
    name-prefix: mprot-a-binding-
    doc: An incoming label or a head-end device, and where its packets go.
    attributes:
      - { name: label, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: dev, type: string, checks: { max-len: 15 } }
      - { name: branch, type: nest, nested-attributes: branch, multi-attr: true }
      - { name: counters, type: flag }
      - { name: missing-ok, type: flag }
      - { name: stats, type: nest, nested-attributes: stats }
      - { name: mtu, type: u32 }
      - { name: from-group, type: string, checks: { max-len: max-name } }
      - { name: from-path, type: string, checks: { max-len: max-name } }
      - { name: split-horizon, type: flag }
      - { name: owner, type: u8 }
      - { name: route, type: nest, nested-attributes: hop, multi-attr: true }
      - { name: linger, type: u32, checks: { max: max-time } }
      - { name: ttl-propagate, type: u32, enum: ttl-propagate }
      - { name: stale, type: flag }
      - { name: room, type: u32 }
      - { name: hold, type: u32, checks: { max: max-time } }
      - { name: reprove, type: flag }
      - { name: held, type: flag }
      - { name: bridge, type: u32, checks: { max: max-time } }
      - { name: settle, type: u32, checks: { max: max-time } }
  - name: branch
    name-prefix: mprot-a-branch-
    doc: A group, a default action, and actions for single paths.
    attributes:
      - { name: group, type: string, checks: { max-len: max-name } }
      - { name: action, type: nest, nested-attributes: action, multi-attr: true }
  - name: action
    name-prefix: mprot-a-action-
    doc: What becomes of the incoming label.
    attributes:
      - { name: type, type: u32, enum: action-type }
      - { name: "on", type: string, checks: { max-len: max-name } }
      - { name: labels, type: binary, sub-type: u32, checks: { min-len: 4 },
          doc: Up to max-labels labels. }
      - { name: inner-swap, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: inner-push, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: inner-map, type: binary, checks: { min-len: 8 }, doc: Up to max-map pairs. }
  - name: ingress
    name-prefix: mprot-a-ingress-
    doc: Protects the IP routes that lead to one next hop, and push one label on top.
    attributes:
      - { name: name, type: string, checks: { max-len: max-name } }
      - { name: hop, type: nest, nested-attributes: hop }
      - { name: label, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: branch, type: nest, nested-attributes: branch }
      - { name: carrier-delay, type: u32, checks: { max: max-time } }
      - { name: missing-ok, type: flag }
      - { name: owner, type: u8 }
      - { name: delaying, type: flag }
      - { name: hold-with, type: u32, checks: { min: 16, max: 1048575 } }
      - { name: holding, type: flag }
  - name: notify
    name-prefix: mprot-a-notify-
    doc: Sends FIS while a source has failed, and FRS otherwise.
    attributes:
      - { name: name, type: string, checks: { max-len: max-name } }
      - { name: source, type: nest, nested-attributes: source, multi-attr: true }
      - { name: target, type: nest, nested-attributes: target, multi-attr: true }
      - { name: interval, type: u32, checks: { min: min-notify-interval, max: max-time } }
      - { name: duration, type: u32, checks: { max: max-time } }
      - { name: refresh, type: u32, checks: { min: min-notify-interval, max: max-time } }
      - { name: hold-off, type: u32, checks: { max: max-time } }
      - { name: wtr, type: u32, checks: { max: max-time } }
      - { name: missing-ok, type: flag }
      - { name: failed, type: flag }
      - { name: change, type: nest, nested-attributes: change }
      - { name: ais, type: flag }
      - { name: node-id, type: u32, byte-order: big-endian, display-hint: ipv4 }
      - { name: if-num, type: u32 }
      - { name: claim, type: flag }
      - { name: owner, type: u8 }
      - { name: auth, type: u32, enum: auth }
      - { name: key-id, type: u8 }
      - { name: key, type: binary, checks: { min-len: 1 }, doc: Up to max-hmac-key bytes. }
  - name: source
    name-prefix: mprot-a-source-
    doc: What a notify watches, which is a trigger, a path or a group.
    attributes:
      - { name: kind, type: u32, enum: kind, checks: { min: 2, max: 4 } }
      - { name: name, type: string, checks: { max-len: max-name } }
  - name: target
    name-prefix: mprot-a-target-
    doc: Whom a notify tells, by UDP with a label, or else on the G-ACh.
    attributes:
      - { name: hop, type: nest, nested-attributes: hop }
      - { name: label, type: u32, checks: { min: 16, max: 1048575 } }
  - name: config
    name-prefix: mprot-a-config-
    doc: A change of the configuration. The time is in ns.
    attributes:
      - { name: pad, type: pad }
      - { name: time, type: u64 }
      - { name: kind, type: u32, enum: kind }
      - { name: op, type: u32, enum: op }
      - { name: name, type: string }
      - { name: label, type: u32 }
      - { name: count, type: u32 }
      - { name: generation, type: u32 }
      - { name: owners, type: binary }
      - { name: net, type: nest, nested-attributes: net-in-event }
      - { name: port, type: nest, nested-attributes: port-in-event }
      - { name: trigger, type: nest, nested-attributes: trigger-in-event }
      - { name: path, type: nest, nested-attributes: path-in-event }
      - { name: group, type: nest, nested-attributes: group-in-event }
      - { name: notify, type: nest, nested-attributes: notify-in-event }
      - { name: binding, type: nest, nested-attributes: binding, multi-attr: true }
      - { name: left, type: u32 }
      - { name: old-name, type: string }
      - { name: ingress, type: nest, nested-attributes: ingress-in-event }

  # What a nest takes in a request.
  - name: hop-in-request
    subset-of: hop
    attributes:
      [ { name: dev }, { name: via4 }, { name: via6 }, { name: push } ]
  - name: change-in-request
    subset-of: change
    attributes:
      [ { name: time }, { name: cause }, { name: source }, { name: count } ]
  - name: binding-in-lsp-new
    subset-of: binding
    attributes:
      [ { name: label }, { name: dev }, { name: branch }, { name: counters }, { name: missing-ok },
        { name: from-group }, { name: from-path }, { name: split-horizon }, { name: owner },
        { name: route }, { name: linger }, { name: ttl-propagate }, { name: hold },
        { name: reprove }, { name: bridge }, { name: settle } ]
  - name: binding-in-lsp-del
    subset-of: binding
    attributes:
      [ { name: label }, { name: dev }, { name: owner } ]
  - name: binding-in-lsp-get
    subset-of: binding
    attributes:
      [ { name: label }, { name: dev } ]
  - name: punt
    name-prefix: mprot-a-punt-
    doc: The listener for packets, and a packet that it gets or sends. The time is in ns.
    attributes:
      - { name: pad, type: pad }
      - { name: rate, type: u32, checks: { min: 1, max: max-punt-rate } }
      - { name: source-rate, type: u32, checks: { min: 1, max: max-punt-rate } }
      - { name: ifindex, type: u32, checks: { min: 1, max: 0x7fffffff } }
      - { name: packet, type: binary, checks: { min-len: 1 }, doc: Up to max-punt-echo bytes. }
      - { name: reason, type: u32, enum: punt }
      - { name: time, type: u64 }
      - { name: stack, type: binary }
      - { name: mtu, type: u32 }
      - { name: out-ifindex, type: u32 }
      - { name: local, type: flag }
      - { name: tally, type: nest, nested-attributes: tally, multi-attr: true }
  - name: tally
    name-prefix: mprot-a-tally-
    doc: What became of the packets that were for the listener, for one reason.
    attributes:
      - { name: pad, type: pad }
      - { name: reason, type: u32, enum: punt }
      - { name: delivered, type: u64 }
      - { name: over-rate, type: u64 }
      - { name: over-source-rate, type: u64 }
      - { name: lost, type: u64 }

  # The objects in objects-ntf. The generator lets no set be both a command's and a nest's.
  - name: net-in-event
    subset-of: net
    attributes:
      [ { name: fis-port }, { name: fis-channel }, { name: carrier-poll } ]
  - name: port-in-event
    subset-of: port
    attributes:
      [ { name: dev }, { name: link }, { name: owner }, { name: diverted }, { name: owners } ]
  - name: trigger-in-event
    subset-of: trigger
    attributes:
      [ { name: name }, { name: type }, { name: hop }, { name: udp }, { name: in }, { name: label },
        { name: interval }, { name: multiplier }, { name: idle-diag }, { name: failed },
        { name: unmonitored }, { name: unsure }, { name: change }, { name: bfd }, { name: mep },
        { name: peer-mep }, { name: auth }, { name: key-id }, { name: timeout },
        { name: misconnected }, { name: owner }, { name: src4 }, { name: src6 }, { name: owners },
        { name: from4 }, { name: from6 }, { name: probe }, { name: loss }, { name: window },
        { name: measured }, { name: accept-key-id }, { name: signer }, { name: multihop },
        { name: min-ttl }, { name: clash } ]
  - name: path-in-event
    subset-of: path
    attributes:
      [ { name: name }, { name: hop }, { name: local }, { name: trigger }, { name: failed },
        { name: change }, { name: exclusive }, { name: holder }, { name: owner }, { name: probe },
        { name: degraded }, { name: damping }, { name: damping-max }, { name: damped },
        { name: drained } ]
  - name: group-in-event
    subset-of: group
    attributes:
      [ { name: name }, { name: path }, { name: hold-off }, { name: wtr }, { name: non-revertive },
        { name: announce }, { name: command }, { name: state }, { name: active }, { name: alarm },
        { name: remaining }, { name: lsps }, { name: change }, { name: switch }, { name: priority },
        { name: duplicate }, { name: unprotected }, { name: sequence }, { name: merge },
        { name: window }, { name: resync }, { name: merged }, { name: psc-in }, { name: psc-push },
        { name: psc }, { name: psc-rapid }, { name: psc-refresh }, { name: owner },
        { name: looped }, { name: auth }, { name: key-id }, { name: accept-key-id },
        { name: signer }, { name: shared }, { name: carrying } ]
  - name: ingress-in-event
    subset-of: ingress
    attributes:
      [ { name: name }, { name: hop }, { name: label }, { name: branch }, { name: carrier-delay },
        { name: owner }, { name: delaying }, { name: hold-with }, { name: holding } ]
  - name: notify-in-event
    subset-of: notify
    attributes:
      [ { name: name }, { name: source }, { name: target }, { name: interval }, { name: duration },
        { name: refresh }, { name: hold-off }, { name: wtr }, { name: failed }, { name: change },
        { name: ais }, { name: node-id }, { name: if-num }, { name: claim }, { name: owner },
        { name: auth }, { name: key-id } ]

operations:
  name-prefix: mprot-cmd-
  list:
    - name: net-get
      doc: Describe the namespace.
      attribute-set: net
      do:
        reply:
          attributes:
            [ fis-port, fis-channel, generation, lsps, drop, denied, carrier-poll, revision, daemon,
              owner ]
    - name: net-set
      doc: Change the options that the request carries.
      attribute-set: net
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ fis-port, fis-channel, carrier-poll, heartbeat ]
    - name: port-new
      doc: Create a port, or with NLM_F_REPLACE create or replace it.
      attribute-set: port
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ dev, missing-ok, owner, share ]
    - name: port-del
      doc: Delete a port.
      attribute-set: port
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ dev, owner ]
    - name: port-get
      doc: Describe one port, or all.
      attribute-set: port
      do:
        request:
          attributes: [ dev, owner ]
        reply: &port-reply
          attributes: [ dev, link, owner, diverted, owners ]
      dump:
        request:
          attributes: [ owner ]
        reply: *port-reply
    - name: trigger-new
      doc: Create a trigger, or with NLM_F_REPLACE create or replace it.
      attribute-set: trigger
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes:
            [ name, type, hop, udp, in, label, interval, multiplier, idle-diag, missing-ok, mep,
              peer-mep, auth, key-id, key, timeout, owner, src4, src6, share, from4, from6, loss,
              window, accept-key-id, accept-key, multihop, min-ttl ]
    - name: trigger-del
      doc: Delete a trigger that nothing uses.
      attribute-set: trigger
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, owner ]
    - name: trigger-get
      doc: Describe one trigger, or all.
      attribute-set: trigger
      do:
        request:
          attributes: [ name, owner ]
        reply: &trigger-reply
          attributes:
            [ name, type, hop, udp, in, label, interval, multiplier, idle-diag, failed, unmonitored,
              unsure, change, bfd, mep, peer-mep, auth, key-id, key, timeout, misconnected, owner,
              src4, src6, owners, from4, from6, probe, loss, window, measured, accept-key-id,
              accept-key, signer, multihop, min-ttl, clash ]
      dump:
        request:
          attributes: [ owner ]
        reply: *trigger-reply
    - name: trigger-set
      doc: Fail or clear a manual or fis trigger, or clear a probe or one that is unmonitored.
      attribute-set: trigger
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, failed ]
    - name: trigger-ntf
      doc: A trigger has changed its state.
      notify: trigger-get
      mcgrp: state
    - name: path-new
      doc: Create a path, or with NLM_F_REPLACE create or replace it.
      attribute-set: path
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes:
            [ name, hop, local, trigger, missing-ok, exclusive, owner, damping, damping-max,
              drained ]
    - name: path-del
      doc: Delete a path that nothing uses.
      attribute-set: path
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, owner ]
    - name: path-get
      doc: Describe one path, or all.
      attribute-set: path
      do:
        request:
          attributes: [ name, owner ]
        reply: &path-reply
          attributes:
            [ name, hop, local, trigger, failed, change, stats, exclusive, holder, owner, probe,
              degraded, damping, damping-max, damped, drained ]
      dump:
        request:
          attributes: [ owner ]
        reply: *path-reply
    - name: path-ntf
      doc: A path has changed its state.
      notify: path-get
      mcgrp: state
    - name: group-new
      doc: Create a group, or with NLM_F_REPLACE create or replace it.
      attribute-set: group
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes:
            [ name, path, hold-off, wtr, non-revertive, announce, priority, duplicate, sequence,
              merge, window, resync, psc-in, psc-push, psc-rapid, psc-refresh, owner, auth, key-id,
              key, accept-key-id, accept-key, shared ]
    - name: group-del
      doc: Delete a group that nothing uses.
      attribute-set: group
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, owner ]
    - name: group-get
      doc: Describe one group, or all.
      attribute-set: group
      do:
        request:
          attributes: [ name, owner ]
        reply: &group-reply
          attributes:
            [ name, path, hold-off, wtr, non-revertive, announce, command, state, active, alarm,
              remaining, lsps, change, switch, priority, duplicate, unprotected, sequence, merge,
              window, resync, merged, psc-in, psc-push, psc, psc-rapid, psc-refresh, owner, looped,
              auth, key-id, key, accept-key-id, accept-key, signer, shared, carrying ]
      dump:
        request:
          attributes: [ owner ]
        reply: *group-reply
    - name: group-set
      doc: Give a group an operator's command, or the record of an earlier group's switches.
      attribute-set: group
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, command, switch ]
    - name: group-ntf
      doc: A group has changed its state.
      notify: group-get
      mcgrp: state
    - name: lsp-new
      doc: Create bindings, or with NLM_F_REPLACE create or replace them.
      attribute-set: lsp
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ binding ]
    - name: lsp-del
      doc: Delete bindings, each given by its label or device, and perhaps its owner.
      attribute-set: lsp
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ binding ]
    - name: lsp-get
      doc: Describe one binding, or all with several in a message.
      attribute-set: lsp
      do:
        request:
          attributes: [ binding, owner ]
        reply: &lsp-reply
          attributes: [ binding ]
      dump:
        request:
          attributes: [ owner ]
        reply: *lsp-reply
    - name: notify-new
      doc: Create a notify, or with NLM_F_REPLACE create or replace it.
      attribute-set: notify
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes:
            [ name, source, target, interval, duration, refresh, hold-off, wtr, missing-ok, ais,
              node-id, if-num, claim, owner, auth, key-id, key ]
    - name: notify-del
      doc: Delete a notify.
      attribute-set: notify
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, owner ]
    - name: notify-get
      doc: Describe one notify, or all.
      attribute-set: notify
      do:
        request:
          attributes: [ name, owner ]
        reply: &notify-reply
          attributes:
            [ name, source, target, interval, duration, refresh, hold-off, wtr, failed, change,
              ais, node-id, if-num, claim, owner, auth, key-id, key ]
      dump:
        request:
          attributes: [ owner ]
        reply: *notify-reply
    - name: notify-ntf
      doc: A notify has changed its state.
      notify: notify-get
      mcgrp: state
    - name: config-ntf
      doc: A request has changed the configuration.
      attribute-set: config
      mcgrp: config
      event:
        attributes: [ time, kind, op, name, label, count, generation, owners, old-name ]
    - name: objects-ntf
      doc: The objects that a request has changed.
      attribute-set: config
      mcgrp: objects
      event:
        attributes:
          [ time, kind, op, generation, owners, net, port, trigger, path, group, notify, binding,
            left, old-name, ingress ]
    - name: punt-listen
      doc: Make this socket the namespace's listener for packets, until it is closed.
      attribute-set: punt
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ rate, source-rate ]
    - name: punt-get
      doc: Count the packets that were for the listener.
      attribute-set: punt
      do:
        reply:
          attributes: [ tally ]
    - name: punt-inject
      doc: Forward a labelled packet as if it had come in by a device.
      attribute-set: punt
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ ifindex, packet ]
    - name: punt-ntf
      doc: A packet. It goes to the listener alone.
      attribute-set: punt
      event:
        attributes: [ ifindex, packet, reason, time, stack, mtu, out-ifindex, local ]
    - name: ingress-new
      doc: Create an ingress, or with NLM_F_REPLACE create or replace it.
      attribute-set: ingress
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, hop, label, branch, carrier-delay, missing-ok, owner, hold-with ]
    - name: ingress-del
      doc: Delete an ingress.
      attribute-set: ingress
      flags: [ uns-admin-perm ]
      do:
        request:
          attributes: [ name, owner ]
    - name: ingress-get
      doc: Describe one ingress, or all.
      attribute-set: ingress
      do:
        request:
          attributes: [ name, owner ]
        reply: &ingress-reply
          attributes: [ name, hop, label, branch, carrier-delay, owner, delaying, hold-with, holding ]
      dump:
        request:
          attributes: [ owner ]
        reply: *ingress-reply

mcast-groups:
  list:
    - { name: state, c-define-name: mprot-mcgrp-state }
    - { name: config, c-define-name: mprot-mcgrp-config }
    - { name: objects, c-define-name: mprot-mcgrp-objects }
