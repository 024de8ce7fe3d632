using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>Removes mail whose time is up. It looks every few hours while there is any, and writes only if some is due.</summary>
internal sealed class Expiry : IMailObserver
{
    private static readonly TimeSpan KilledLife = TimeSpan.FromDays(2);
    private static readonly TimeSpan Leap = TimeSpan.FromDays(1);
    private static readonly TimeSpan Interval = TimeSpan.FromHours(3);

    private readonly NodeSettings node;
    private readonly EventLoop loop;
    private readonly Database database;
    private readonly PostOffice office;
    private readonly LoopTimer timer;
    private TimeSpan restUntil;

    public Expiry(NodeContext context, MailTimers timers, PostOffice office, bool hasMail)
    {
        ((node, loop, _, _, database), this.office) = (context, office);
        timer = timers.Create(SweepAsync);
        loop.Clock.Stepped += OnStep;
        loop.Clock.LeapUndone += OnLeapUndone;
        loop.Clock.Trusted += () => timer.Start(TimeSpan.Zero);
        if (hasMail)
        {
            // Late enough for the clock to have been set, and soon enough for a node that runs only hours at a time.
            Arm(TimeSpan.FromMinutes(30));
        }
    }

    /// <returns>Null for a message that is kept.</returns>
    public static DateTime? EndOf(Letter letter, MailSettings settings) =>
        letter.IsKept ? null : letter.Killed + KilledLife ?? letter.Arrived + settings.Life;

    public void OnFiled(Letter letter, bool isNews)
    {
        if (isNews)
        {
            Arm(Interval);
        }
    }

    // One shift for all keeps them in their order, and apart by the minutes that tell them from each other.
    private static List<Letter> DateAnew(Sql sql, DateTime now)
    {
        var undated = sql.Letters(letter => letter.IsUndated);
        var shift = undated.Count > 0 ? now - undated[^1].Arrived : default;
        DateTime Moved(DateTime time) => shift.Duration() < Leap ? time : time + shift;

        foreach (var letter in undated)
        {
            var isOurDate = letter.Source is null || letter.Bid is not null;
            sql.Update(letter with
            {
                IsUndated = false,
                Written = isOurDate ? Moved(letter.Written) : letter.Written,
                Arrived = Moved(letter.Arrived),
                Killed = letter.Killed is null ? null : now,
            });
            sql.Execute(
                "INSERT OR IGNORE INTO mail_seen VALUES (?1, ?2, ?3, NULL)",
                Fingerprint.Of(sql.FindPost(letter.Number)!), ClusterTime.ToUnix(now), letter.Source);
        }

        return undated;
    }

    // Mail that was dated by a clock which then leaps ahead would seem old at once. It gets the time that it had left.
    private void OnStep(TimeSpan step)
    {
        var settings = node.Mail;

        // A clock in doubt is expected to leap, but not so far that all would go: that may be a mistyped year.
        if (step >= Leap && (!loop.Clock.IsInDoubt || step >= settings.Life))
        {
            restUntil = loop.Now + (step < settings.Life ? step : settings.Life);
        }
    }

    private void OnLeapUndone(TimeSpan leap)
    {
        var latest = loop.Clock.LatestPossible;
        DateTime Moved(DateTime time) => time > latest ? time - leap : time;

        restUntil = TimeSpan.Zero;
        database.Batch(sql => sql.Letters(letter => letter.Arrived > latest || letter.Killed > latest).ForEach(letter =>
            sql.Update(letter with
            {
                Written = letter.Source is null ? Moved(letter.Written) : letter.Written,
                Arrived = Moved(letter.Arrived),
                Killed = letter.Killed is { } killed ? Moved(killed) : null,
            })));
    }

    private void Arm(TimeSpan delay)
    {
        if (!timer.IsRunning)
        {
            timer.Start(delay);
        }
    }

    private async Task SweepAsync()
    {
        var (now, settings) = (loop.UtcNow, node.Mail);
        var goesOn = true;
        try
        {
            var dated = loop.Clock.IsInDoubt ? [] : await database.SaveAsync(sql => DateAnew(sql, now));
            dated.ForEach(letter => office.Refile(letter, isNews: false));
            goesOn = loop.Clock.IsInDoubt || loop.Now < restUntil || loop.Clock.Leap >= Leap
                || await database.SaveAsync(sql =>
            {
                // What was killed by being passed on may still have its copy by e-mail to come.
                sql.Letters(letter => EndOf(letter, settings) <= now)
                    .FindAll(letter => letter.Arrived + settings.Life <= now
                        || sql.Number("SELECT count(*) FROM email_queue WHERE number = ?1", letter.Number) == 0)
                    .ForEach(letter => sql.Remove(letter.Number));

                // A neighbour may offer a message for as long as it lives there.
                sql.Execute(
                    "DELETE FROM mail_seen WHERE seen < ?1", ClusterTime.ToUnix(now - settings.Life - TimeSpan.FromDays(60)));
                return sql.MailboxSize().Count > 0;
            });
        }
        catch (RefusalException)
        {
            // The database has told the sysop.
        }

        if (goesOn)
        {
            Arm(Interval);
        }
    }
}
