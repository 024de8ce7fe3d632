using System.Text;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Takes the lines of a text that a user types, until <c>/ex</c> saves it or <c>/abort</c> drops it.</summary>
public sealed class TextEntry : IInputMode
{
    private const int LinesHeldBack = 20;
    private const int BytesPerLine = 32;

    private readonly UserSession session;
    private readonly IInputMode? earlierMode;
    private readonly int mostBytes;
    private readonly Func<IReadOnlyList<string>, Task<IReadOnlyList<string>>> save;
    private readonly List<string> lines = [];
    private readonly Hold held;
    private Phrase? pastShare;
    private long bytes;
    private long memory;

    private TextEntry(UserSession session, int mostBytes, Func<IReadOnlyList<string>, Task<IReadOnlyList<string>>> save) =>
        (this.session, earlierMode, this.mostBytes, this.save, held) =
            (session, session.Mode, mostBytes, save, session.Spender.Hold(Share.Memory));

    public string Prompt => "";

    public bool KeepsIndent => true;

    /// <summary>Takes the next line in place of the text, as a subject for instance, and returns the reply.</summary>
    public Func<string, IReadOnlyList<string>>? Heading { get; set; }

    /// <summary>Starts the entry. The caller tells the user what to type.</summary>
    /// <param name="save">Gets the lines and returns the reply. If it refuses, the entry stays open with its text.</param>
    public static TextEntry Begin(
        UserSession session, int mostBytes, Func<IReadOnlyList<string>, Task<IReadOnlyList<string>>> save)
    {
        if (session.Mode is TextEntry)
        {
            throw new RefusalException("End the text that you are typing first, with /ex or /abort");
        }

        var entry = new TextEntry(session, mostBytes, save);
        session.Mode = entry;
        session.Connection.Outbox.HoldBack(LinesHeldBack);
        return entry;
    }

    public async Task<IReadOnlyList<string>> HandleAsync(string line)
    {
        switch (line.ToLowerInvariant())
        {
            case "/ex" or "/exit" when bytes > mostBytes:
                return End(Failure($"Nothing is saved: the text is over the limit of {mostBytes} bytes"));
            case "/ex" or "/exit" when pastShare is not null:
                return End([.. Failure(pastShare), session.Word("Aborted: nothing is saved")]);
            case "/ex" or "/exit" when Heading is null:
                return await SaveAsync();
            case "/ex" or "/exit" or "/abort" or "/quit":
                return End([session.Word("Aborted: nothing is saved")]);
            case ['/', ..]:
                return await RunAsync(line);
            case var _ when Heading is { } heading:
                Heading = null;
                return heading(line.Trim());
            default:
                return Add([line]);
        }
    }

    private async Task<IReadOnlyList<string>> RunAsync(string line)
    {
        var output = await session.RunAsync(line.TrimStart('/'));
        if (session.Mode != this)
        {
            session.ReturnTo(this);
            return Failure("End the text that you are typing first, with /ex or /abort");
        }

        return line.StartsWith("//", StringComparison.Ordinal) ? [.. output, .. Add(output)] : output;
    }

    // Past the limit the entry goes on, or the rest of a pasted text would run as commands.
    private IReadOnlyList<string> Add(IReadOnlyList<string> more)
    {
        var wasWithin = bytes <= mostBytes;
        bytes += more.Sum(line => Encoding.UTF8.GetByteCount(line) + 1L);
        if (bytes <= mostBytes)
        {
            return pastShare is null ? Keep(more) : [];
        }

        Forget();
        return wasWithin ? Failure($"The text is over the limit of {mostBytes} bytes and cannot be saved. Type /abort.") : [];
    }

    private IReadOnlyList<string> Keep(IReadOnlyList<string> more)
    {
        memory += more.Sum(line => BytesPerLine + (sizeof(char) * (long)line.Length));
        if ((pastShare = held.Reserve(memory)?.Phrase) is null)
        {
            lines.AddRange(more);
            return [];
        }

        Forget();
        return Failure($"{pastShare}. The text cannot be saved. Type /abort.");
    }

    private void Forget()
    {
        lines.Clear();
        lines.TrimExcess();
        held.Dispose();
    }

    private async Task<IReadOnlyList<string>> SaveAsync()
    {
        try
        {
            await session.Spender.TakeTurnAsync(Share.Work.Free);
            return End(await save(lines));
        }
        catch (RefusalException refusal)
        {
            return [.. Failure(refusal.Phrase), session.Word("Your text is kept: /ex tries again, /abort drops it")];
        }
    }

    private IReadOnlyList<string> End(IReadOnlyList<string> reply)
    {
        held.Dispose();
        session.ReturnTo(earlierMode);
        return session.Connection.Outbox.EndHold() is > 0 and var missed
            ? [.. reply, session.Word($"Spots and announcements skipped while you typed: {missed}")]
            : reply;
    }

    private IReadOnlyList<string> Failure(Phrase phrase) =>
        [(session.IsInteractive ? "" : UserSession.FailureMark.ToString()) + session.Word(phrase)];
}
