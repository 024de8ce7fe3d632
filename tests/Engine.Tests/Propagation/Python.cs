using System.Diagnostics;

namespace DxNode.Engine.Tests.Propagation;

/// <summary>Runs a script of this folder with Debian's Python, which has the packages that tests/run installs.</summary>
internal static class Python
{
    /// <returns>The words of each line of output, of which there is one for each line of input.</returns>
    public static async Task<List<string[]>> AskAsync(string script, IReadOnlyList<string> questions)
    {
        var path = Path.Combine(Repository.Root, "tests", "Engine.Tests", "Propagation", script);
        using var python = Process.Start(new ProcessStartInfo("/usr/bin/python3", [path])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var (output, errors) = (python.StandardOutput.ReadToEndAsync(), python.StandardError.ReadToEndAsync());
        await python.StandardInput.WriteAsync(string.Join('\n', questions));
        python.StandardInput.Close();
        await python.WaitForExitAsync();
        Assert.AreEqual(0, python.ExitCode, await errors);
        var answers = (await output).TrimEnd().Split('\n').Select(line => line.Split(' ')).ToList();
        Assert.HasCount(questions.Count, answers);
        return answers;
    }
}
