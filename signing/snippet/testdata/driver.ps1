# Runs many snippets in one process. See runTogether in proof_sandbox_test.go.
$variables = [Environment]::GetEnvironmentVariables()
$names = [string[]] $variables.Keys
for ($job = 0; $job -lt $args.Count; $job++) {
    $prefix = "JOB${job}_"
    $own = $names -clike "$prefix*"
    foreach ($name in $own) { [Environment]::SetEnvironmentVariable($name.Substring($prefix.Length), $variables[$name]) }
    try { & "./p$($args[$job]).ps1" | Out-Host } catch { [Console]::Error.WriteLine("$_ $($_.ScriptStackTrace)") }
    foreach ($name in $own) { [Environment]::SetEnvironmentVariable($name.Substring($prefix.Length), [NullString]::Value) }
    [Console]::Out.Write('<end of job>')
    [Console]::Error.Write('<end of job>')
}
