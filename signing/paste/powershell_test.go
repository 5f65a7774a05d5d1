package paste

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var psCases = []scriptCase{
	{"PS C:\\> IWR http://a/?b=1 -usebasicparsing -METHOD:put `\r\n -Head @{a='b'; path=1} | Out-Null", "PUT http://a/?b=1 [{a b} {path 1}] ", ""},
	{"$s = New-Object Microsoft.PowerShell.Commands.WebRequestSession\n$s.UserAgent = 'ua'\niwr http://a/ -WebSession $s;\n(irm “http://b/”).x", "GET http://a/ [{User-Agent ua}] |GET http://b/ [] ", ""},
	{"$p = @{Uri='http://a/'; Method='Put'}\n$p.Body = 'x'\ntry { $r = irm @p } catch { $_.Exception }", "PUT http://a/ [] x", ""},
	{`iwr http://a/ -Headers @{a="v $env:SIG"}`, "GET http://a/ [{a v ${env:SIG}}] ", "$env:SIG"},
	{"$b = @{k='hunter2'} | ConvertTo-Json\nirm http://a/ -Method Put -Body $b", "PUT http://a/ [] ${b}", "$b"},
	{"irm http://a/ -Method Put -Body ('hunter2'.Trim())", "PUT http://a/ [] ${an expression}", "an expression"},
	{"$h = @{a=1}; $h.Remove('a'); irm http://a/ -Headers $h", "GET http://a/ [{a 1}] ", "$h.Remove"},
	{"irm http://a/ -Method Put -InFile x.bin", "PUT http://a/ [] ", "-infile"},
	{"irm http://a/ -Body @{a=1}", "GET http://a/ [] ", "hash table"},
	{"irm http://a/\n-Method Put", "", "Line 2"},
	{"irm http://a/ `\n-Body 'hunter2", "", "Line 2"},
	{"if ($x) { $u = 'http://a/' } else { $u = 'http://b/' }; irm $u", "GET ${u} [] ", "$u"},
	{"irm http://a/ -Headers @{" + strings.Repeat("a=1;", 200) + "}", "GET http://a/ [{a 1}] ", ""},
	{"irm -Method Put", "", "-Uri"},
	{"irm " + strings.Repeat("(", 200), "", "nested"},
	{"$a = 'aaaaaaaa';" + strings.Repeat(`$a = "$a$a";`, 40) + "irm $a", "", "too large"},
}

func TestPowerShell(t *testing.T) { scriptCheck(t, isPowerShell, readPowerShell, psCases) }

func FuzzPowerShell(f *testing.F) {
	scriptFuzz(f, isPowerShell, readPowerShell, psCases[:len(psCases)-1])
}

func TestPowerShellAgainstPwsh(t *testing.T) {
	scriptJudge(t, readPowerShell, "requests.ps1", func(url string) string {
		random := rand.New(rand.NewPCG(1, 2))
		text := "$base = '" + url + "'; $N = 'n'\n$h = @{}\n$h.Add('X-Sig', 'a' + $n); $h['Content-Type'] = 'a/b'\n" +
			"$s = New-Object Microsoft.PowerShell.Commands.WebRequestSession\n" +
			"$s.Cookies.Add((New-Object System.Net.Cookie(\"a\", \"1\", \"/\", \"127.0.0.1\")))\n" +
			"$s.Cookies.Add((New-Object System.Net.Cookie(\"b\", \"2\", \"/\", \"127.0.0.1\")))\n"
		for i := range 48 {
			s := scriptMix(random, "a", " ", "é🙂", "`n", "`r", "``", "`$", `""`, "''", `\`, "$n.", "${N}", "$ ", "#", "\r\n", "`u{e9}", "$([char]55357)$([char]56898)", "$([char]0x41)")
			body := []string{
				`"` + s + `"`, "'" + s + "'", "@\"\r\na" + s + "\r\n\"@", "@'\na" + s + "\n'@",
				`([System.Text.Encoding]::UTF8.GetBytes("` + s + `"))`, `("` + s + `" + $n)`,
			}[i%6]
			more := []string{"-Headers $h", "-contenttype 'text/plain; charset=utf-8' -WebSession $s", "-Headers @{\n 'x-sig' = 7 # c\n}"}[random.IntN(3)]
			text += fmt.Sprintf("$r = %s \"$base/%d?a=b%%20c\" -Method %s `\n %s -Body %s\n", psCommands[i%4], i, []string{"post", "'PUT'", "Patch"}[random.IntN(3)], more, body)
		}
		return text
	}, "pwsh", "-NoProfile", "-File")
}
