name: ontotrace
description: Checks what a pull request does to an ontology, and reports it in high-level changes.
inputs:
  file:
    description: The ontology, as a path from the root of the repository. The default is the `file` of ontotrace.toml.
    default: ""
  policy:
    description: A policy file for `ontotrace check`. The default is ontotrace.toml, if there is one.
    default: ""
  preset:
    description: Either `pull-request` or `release`. The default is that of the policy, or else `release`.
    default: ""
  base:
    description: The commit to compare with. The default leaves out all that is not the pull request's own.
    default: ""
  comment:
    description: Whether to keep a comment on the pull request. It needs `pull-requests` to be writable.
    default: "true"
  token:
    description: The token to comment with.
    default: ${{ github.token }}
outputs:
  passed:
    description: Whether the check passed, as `true` or `false`.
    value: ${{ steps.check.outputs.passed }}
runs:
  using: composite
  steps:
    - id: source
      shell: bash
      run: '"$GITHUB_ACTION_PATH/fingerprint"'
    - id: release
      shell: bash
      env:
        SOURCE: ${{ steps.source.outputs.hash }}
        REPOSITORY: ${{ github.action_repository }}
        REF: ${{ github.action_ref }}
      run: '"$GITHUB_ACTION_PATH/download"'
    # A pull request can read the caches of the default branch, and not those of other pull requests.
    - id: cache
      if: steps.release.outputs.found != 'true'
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/ontotrace
        key: ontotrace-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    - if: steps.release.outputs.found != 'true' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: >-
        cargo install --locked --no-default-features --path "$GITHUB_ACTION_PATH/../.."
        --root "$RUNNER_TEMP/ontotrace"
    # Saving here, and not when the job ends, keeps the program also if the check fails.
    - if: steps.release.outputs.found != 'true' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/ontotrace
        key: ${{ steps.cache.outputs.cache-primary-key }}
    - id: check
      shell: bash
      env:
        FILE: ${{ inputs.file }}
        POLICY: ${{ inputs.policy }}
        PRESET: ${{ inputs.preset }}
        EXACT_BASE: ${{ inputs.base }}
        BASE: ${{ github.event.pull_request.base.sha }}
        TIP: ${{ github.event.pull_request.head.sha }}
      run: PATH="$RUNNER_TEMP/ontotrace/bin:$PATH" "$GITHUB_ACTION_PATH/check"
    - if: inputs.comment == 'true' && github.event.pull_request.number
      shell: bash
      env:
        FILE: ${{ inputs.file }}
        TOKEN: ${{ inputs.token }}
        PULL_REQUEST: ${{ github.event.pull_request.number }}
      run: '"$GITHUB_ACTION_PATH/comment"'
    - shell: bash
      env:
        PASSED: ${{ steps.check.outputs.passed }}
      run: test "$PASSED" = true
