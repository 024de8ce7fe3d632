using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Setup;

/// <summary>Gets setup's answers: from its flags if it has any, and else by asking.</summary>
internal sealed class Interview(Options options, TextReader input, TextWriter output)
{
    public static readonly string[] Flags =
        ["--call", "--sysop", "--locator", "--qth", "--tnc", "--tnc-type", "--serial-baud", "--air-baud", "--telnet"];

    public bool IsUnattended { get; } = Array.Exists(Flags, flag => options.Value(flag) is not null);

    /// <summary>Standard input, without the terminal handling of <see cref="System.Console"/>.</summary>
    public static StreamReader Keyboard() => new(new FileStream(new(0, ownsHandle: false), FileAccess.Read, bufferSize: 0));

    /// <summary>Whether that question is asked, or answered by its flag.</summary>
    public bool Covers(string flag) => !IsUnattended || options.Value(flag) is not null;

    public void Warn(string text) => output.WriteLine($"Note: {text}");

    public void Explain(string text)
    {
        if (!IsUnattended)
        {
            output.WriteLine(text);
        }
    }

    /// <summary>Asks until an answer is taken. Without an answer the present value stays.</summary>
    /// <param name="take">Throws a <see cref="RefusalException"/> that says what is wrong.</param>
    /// <param name="missing">Why there must be an answer, if there must.</param>
    public void Ask(string flag, string question, string? present, Action<string> take, string? missing = null)
    {
        while (true)
        {
            var answer = IsUnattended
                ? options.Value(flag)?.Trim()
                : Read(present is null ? question : $"{question} [{present}]");
            try
            {
                if (answer is [_, ..])
                {
                    take(answer);
                }
                else if (present is null && missing is not null)
                {
                    throw new RefusalException(missing);
                }

                return;
            }
            catch (RefusalException fault) when (IsUnattended)
            {
                throw new UsageException($"{flag}{(answer is null ? "" : $" {UserText.Excerpt(answer, 60)}")}: {fault.Message}.");
            }
            catch (RefusalException fault)
            {
                output.WriteLine($"  Sorry, {fault.Message}.");
            }
        }
    }

    private string Read(string question)
    {
        output.Write($"{question}: ");
        output.Flush();
        return UserText.Clean(input.ReadLine() ?? throw new RefusalException(
            "\nThe answers ended early, and nothing was written. To run unattended, give flags such as --call.")).Trim();
    }
}
