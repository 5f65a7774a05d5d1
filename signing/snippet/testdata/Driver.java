/** Runs many snippets in one process. See runTogether in proof_sandbox_test.go. */
public class Driver {
    private static int job;

    static String getenv(String name) {
        return System.getenv("JOB" + job + "_" + name);
    }

    public static void main(String[] programs) throws ReflectiveOperationException {
        for (job = 0; job < programs.length; job++) {
            try {
                Class.forName("p" + programs[job]).getMethod("main", String[].class).invoke(null, (Object) new String[0]);
            } catch (java.lang.reflect.InvocationTargetException e) {
                e.getCause().printStackTrace();
            }
            System.out.print("<end of job>");
            System.out.flush();
            System.err.print("<end of job>");
        }
    }
}
