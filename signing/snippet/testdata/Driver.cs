using System;
using System.Linq;
using System.Reflection;

// Runs many snippets in one process. See runTogether in proof_sandbox_test.go.
static class Driver
{
    static void Main(string[] programs)
    {
        var variables = Environment.GetEnvironmentVariables().Keys.Cast<string>().ToList();
        var entries = typeof(Driver).Assembly.GetTypes()
            .SelectMany(type => type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(method => method.Name == "Run")
            .ToDictionary(method => "" + method.DeclaringType?.Namespace);
        for (var job = 0; job < programs.Length; job++)
        {
            var prefix = $"JOB{job}_";
            var own = variables.FindAll(name => name.StartsWith(prefix, StringComparison.Ordinal));
            own.ForEach(name => Environment.SetEnvironmentVariable(name.Substring(prefix.Length), Environment.GetEnvironmentVariable(name)));
            try
            {
                entries["p" + programs[job]].Invoke(null, null);
            }
            catch (TargetInvocationException e)
            {
                Console.Error.WriteLine(e.InnerException);
            }
            own.ForEach(name => Environment.SetEnvironmentVariable(name.Substring(prefix.Length), null));
            Console.Out.Write("<end of job>");
            Console.Error.Write("<end of job>");
        }
    }
}
